import { NotLoadedFieldError } from 'graphql-patch';
import { expect, test } from 'vitest';
import { M1, M2 } from '../tracker.js';
import { failure } from './fixture.js';

export function loading({ patches, request, rows, refusal, expectNothingPending }) {
  test('throws for a relation that is not loaded', async () => {
    for (const input of [{ milestones: [] }, { labels: [] }, { charter: { version: 1, text: 'x' } }]) {
      expect(await refusal(input, { load: () => request().load(1, []), outcome: failure })).toBeInstanceOf(
        NotLoadedFieldError,
      );
    }
  });

  test('leaves alone the children that a filtered load hid', async () => {
    expect(
      await refusal({ milestones: [{ id: M2, title: 'Hidden' }] }, { load: () => request().loadFiltered(1) }),
    ).toEqual(['NOT_FOUND milestones.0.id']);
    const input = { milestones: [{ id: M1, _remove: true }, { title: 'Gamma' }] };
    await patches.Plain.save(await request().loadFiltered(1), input, { adapter: request().adapter });
    await expectNothingPending();
    expect(await rows('select title from milestone where project_id = 1 order by 1')).toEqual([
      'Beta',
      'Gamma',
    ]);
  });
}
