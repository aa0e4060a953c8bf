import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../../support/docs.js';
import { folder } from '../../support/processes.js';
import { M2 } from '../tracker.js';

export function recipe({ store, patches, request, rows }) {
  test('the recipe in the docs works', async () => {
    const cwd = folder(filesOf(store.page));
    const { updateProject } = await import(join(cwd, store.recipe));
    await updateProject(request().client, patches.Plain, {
      id: '1',
      owner: '2',
      labels: ['3'],
      milestones: [{ id: M2, _remove: true }],
    });
    expect(
      await rows('select owner_id, title from project p join milestone on project_id = p.id where p.id = 1'),
    ).toEqual(['2 Alpha']);
  });
}
