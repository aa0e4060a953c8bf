import { expect, test } from 'vitest';
import { M1 } from '../tracker.js';
import { EVERYTHING } from './fixture.js';

export function statements({ store, patches, newRequest, reset, rows, save }) {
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

  const range = (count, make) => Array.from({ length: count }, (_, n) => make(1000 + n));
  const tasks = (count, make) => ({ milestones: [{ id: M1, tasks: range(count, make) }] });
  test.each([
    ['created', (count) => tasks(count, (id) => ({ title: `New ${id}` })), "task where title like 'New%'"],
    [
      'edited',
      (count) => tasks(count, (id) => ({ id: `${id}`, title: `New ${id}` })),
      "task where title like 'New%'",
    ],
    [
      'removed',
      (count) => tasks(count, (id) => ({ id: `${id}`, _remove: true })),
      'label where id >= 1000 and id not in (select id from task)',
    ],
    [
      'linked',
      (count) => ({ labels: ['1', '2', ...range(count, String)] }),
      '"_LabelToProject" where "A" >= 1000',
    ],
  ])("do not grow with the rows that are %s, unless the ORM's own do", async (kind, input, changed) => {
    const sent = [];
    for (const count of [3, 40]) {
      await reset();
      await store.sql(
        `insert into task (id, milestone_id, title) values ${range(40, (id) => `(${id}, '${M1}', 'Task ${id}')`)}`,
      );
      await store.sql(`insert into label values ${range(40, (id) => `(${id}, 'Label')`)}`);
      await save(input(count));
      sent.push(store.log.length);
      expect(await rows(`select count(*) from ${changed}`)).toEqual([String(count)]);
    }
    expect((sent[1] - sent[0]) / (40 - 3)).toBe(store.perRow?.[kind] ?? 0);
  });
}
