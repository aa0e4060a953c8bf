import { expect, test } from 'vitest';
import { M1 } from '../tracker.js';
import { CHECK_FAILED, EVERYTHING, failure } from './fixture.js';

export function transactions({ patches, request, rows, dump, writes, refusal, expectNothingPending }) {
  const failsLast = {
    version: 1,
    name: 'Changed',
    owner: '2',
    labels: ['3'],
    budget: { cents: 1 },
    charter: null,
    cover: null,
    milestones: [
      {
        id: M1,
        tasks: [
          { id: '1', title: 'Drawn' },
          { id: '2', _remove: true },
        ],
      },
      { title: 'New', tasks: [{ title: 'Fresh', assignee: '1' }] },
    ],
    pets: [{ cat: { id: '2', _remove: true } }, { dog: { tricks: -1 } }],
  };

  test('undoes everything when a constraint fails on the last statement, and can save again', async () => {
    let last;
    const outcome = async (promise) => {
      const error = await failure(promise);
      last = writes().at(-1);
      return error;
    };
    const relations = [...EVERYTHING, 'milestones.tasks.assignee'];
    const project = await request().load(1, relations);
    expect(
      String(await refusal(failsLast, { patch: patches.Versioned, load: () => project, outcome })),
    ).toMatch(CHECK_FAILED);
    // Prisma logs only the statements that succeed, so there the last is the one before.
    expect(last).toMatch(/^(insert into|update) \S*pet/i);

    await patches.Versioned.save(project, { ...failsLast, pets: [] }, { adapter: request().adapter });
    await expectNothingPending();
    expect(await rows('select version, name, owner_id from project where id = 1')).toEqual(['2 Changed 2']);
  });

  test("joins the caller's transaction, and goes when that is rolled back", async () => {
    const before = await dump();
    const work = request().transaction(async ({ load, adapter }) => {
      await patches.Plain.save(
        await load(1, ['milestones']),
        { name: 'Inside', milestones: [{ title: 'New' }] },
        { adapter },
      );
      throw new Error('Changed my mind.');
    });
    await expect(work).rejects.toThrow('Changed my mind.');
    expect(await dump()).toEqual(before);
  });

  test("leaves nothing of a failed patch in a caller's transaction that goes on", async () => {
    await request().transaction(async ({ load, adapter }) => {
      const project = await load(1, EVERYTHING);
      await expect(patches.Versioned.save(project, failsLast, { adapter })).rejects.toThrow(CHECK_FAILED);
      await patches.Versioned.save(project, { version: 1, note: 'Kept' }, { adapter });
    });
    expect(await rows('select version, name, note from project where id = 1')).toEqual(['2 Site Kept']);
    expect(await rows('select count(*) from task')).toEqual(['7']);
  });
}
