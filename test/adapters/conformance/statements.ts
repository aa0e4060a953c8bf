import { expect, test } from 'vitest';
import { M1 } from '../tracker.js';
import { EVERYTHING } from './fixture.js';

export function statements({ store, patches, newRequest, save }) {
  test('are none for a patch that changes nothing', async () => {
    await save(
      { version: 1, name: 'Site', milestones: [{ id: M1, title: 'Alpha' }] },
      { patch: patches.Versioned },
    );
    expect(store.log).toEqual([]);
  });

  test('grow with the changes, not with the loaded graph', async () => {
    const input = (title, id) => ({
      milestones: [{ id: M1, tasks: [{ id: '1', title }, { title: `New ${title}` }, { id, _remove: true }] }],
    });
    await save(input('Small', '2'), { relations: EVERYTHING });
    const few = store.log.length;
    await store.sql(
      `insert into task (id, milestone_id, title) values ${Array.from({ length: 300 }, (_, n) => `(${1000 + n}, '${M1}', 'Task ${n}')`)}`,
    );
    newRequest();
    await save(input('Large', '1000'), { relations: EVERYTHING });
    expect(store.log).toHaveLength(few);
    expect(few).toBeLessThan(12);
  });
}
