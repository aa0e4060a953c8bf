import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { M1, M2 } from '../tracker.js';
import { CHECK_FAILED, failure } from './fixture.js';

export function concurrency({ store, patches, request, rows }) {
  test('two saves at once in one transaction are both stored', async () => {
    await request().transaction(async ({ load, adapter }) => {
      const [one, two] = [await load(1, ['milestones']), await load(2, ['milestones'])];
      await Promise.all([
        patches.Plain.save(one, { name: 'One', milestones: [{ title: 'New' }] }, { adapter }),
        patches.Plain.save(two, { name: 'Two', milestones: [{ title: 'New' }] }, { adapter }),
      ]);
    });
    expect(
      await rows(
        "select name from project p join milestone on project_id = p.id where title = 'New' order by 1",
      ),
    ).toEqual(['One', 'Two']);
  });

  test.each([0, 1])('of two saves at once in one transaction, number %i fails alone', async (failing) => {
    await request().transaction(async ({ load, adapter }) => {
      const projects = [await load(1, ['pets']), await load(2, ['pets'])];
      const outcomes = await Promise.all(
        projects.map((project, index) => {
          const input = { note: 'Saved', pets: [{ dog: { tricks: index === failing ? -1 : 5 } }] };
          return failure(patches.Plain.save(project, input, { adapter }));
        }),
      );
      expect(String(outcomes[failing])).toMatch(CHECK_FAILED);
      expect(outcomes[1 - failing]).toBe('saved');
    });
    const saved = [String(2 - failing)];
    expect(await rows("select id from project where note = 'Saved'")).toEqual(saved);
    expect(await rows('select project_id from pet where tricks = 5')).toEqual(saved);
  });

  describe.runIf(store.isServer)('clients', () => {
    const IDS = [20, 21, 22, 23, 24, 25, 26, 27];

    /** Each client sends its lists of tasks in turn, and marks all that it writes with its name. */
    async function race(clients) {
      const values = IDS.map((id) => `(${id}, '${id % 2 ? M1 : M2}', 'Start ${id}')`);
      await store.sql(`insert into task (id, milestone_id, title) values ${values}`);
      const send = async (mark, ids) => {
        const under = (id) => (id % 2 ? M1 : M2);
        const milestones = [...new Set(ids.map(under))].map((milestone) => ({
          id: milestone,
          tasks: ids
            .filter((id) => under(id) === milestone)
            .map((id) => ({ id: String(id), title: `${mark} ${id}` })),
        }));
        const { load, adapter } = store.request();
        await patches.Plain.save(await load(1, ['milestones.tasks']), { milestones }, { adapter });
        // One statement sees one moment, at which all tasks must be of one patch.
        const titles = await rows('select title from task where id >= 20');
        expect(new Set(titles.map((title) => title.split(' ')[0])).size).toBe(1);
      };
      const outcomes = await Promise.allSettled(
        clients.map(async (orders, client) => {
          for (const [turn, ids] of orders.entries()) await send(`${client}.${turn}`, ids);
        }),
      );
      expect(outcomes.flatMap(({ reason }) => reason ?? [])).toEqual([]);
    }

    test('that name the same children in opposite orders do not deadlock', () =>
      race([IDS, IDS.toReversed()].map((ids) => Array(5).fill(ids))));

    test('in random order, eight at once, do not deadlock or leave half a patch', () => {
      const order = fc.shuffledSubarray(IDS, { minLength: IDS.length });
      return race(fc.sample(fc.array(order, { minLength: 5, maxLength: 5 }), { numRuns: 8, seed: 1 }));
    });
  });
}
