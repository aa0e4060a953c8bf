import { expect, onTestFinished, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { M1, M2, M3, trackerPatches } from '../tracker.js';
import { gone, rule } from './boards.js';

const many = (make) => Array.from({ length: 200 }, (_, n) => `(${make(1000 + n)})`).join();
const tasks = (...items) => ({ milestones: [{ id: M1, tasks: items }] });

/** An adapter that also notes, as `tasks 2`, how many entities each `fetch` gave. */
function counting(adapter, counts) {
  const extend = (base, methods) =>
    new Proxy(base, { get: (_, name) => methods[name] ?? base[name]?.bind?.(base) ?? base[name] });
  const watched = (inner) =>
    extend(inner, {
      async fetch(parents, property, only) {
        const found = await inner.fetch(parents, property, only);
        counts.push(`${property} ${only ? found.flat().length : 'all'}`);
        return found;
      },
    });
  return extend(adapter, { transaction: (run) => adapter.transaction((inner) => run(watched(inner))) });
}

export function partialReads({ store, patches, request, rows, send, held, tags, expectNothingPending }) {
  const { Plain, Versioned } = trackerPatches(store.petConfig);
  const update = (input, options?) =>
    Plain.update({ id: '1' }, input, { adapter: request().adapter, ...options });
  const addTasks = () =>
    store.sql(
      `insert into task (id, milestone_id, title) values ${many((id) => `${id}, '${M1}', 'Task ${id}'`)}`,
    );

  /** A list is whole or not loaded, and is whole once a resolver has loaded it. */
  async function expectWhole(entity, property, query) {
    const expected = (await rows(query)).sort();
    const keys = (list) => list?.map(({ id }) => String(id)).sort();
    expect(keys(held(entity, property)) ?? expected).toEqual(expected);
    if (entity[property] !== undefined)
      expect(keys(await request().listOf(entity, property))).toEqual(expected);
  }

  test('reads only the children that the input names, in one call per list', async () => {
    await addTasks();
    const counts = [];
    const milestones = [
      { id: M1, tasks: [{ id: '1', subtasks: [{ id: '3', done: true }] }, gone(1000), { title: 'New' }] },
      { id: M2, tasks: [{ id: '5', done: true }] },
    ];
    await update({ milestones }, { adapter: counting(request().adapter, counts) });
    expect(counts).toEqual(['milestones 2', 'tasks 3', 'subtasks 1']);
    expect(await rows('select id from task where done order by id')).toEqual(['3', '5']);
    expect(await rows(`select count(*) from task where milestone_id = '${M1}'`)).toEqual(['202']);
  });

  test('reads only the links that ADD and REMOVE name', async () => {
    await store.sql(`insert into tag values ${many((id) => `${id}, 'Tag ${id}'`)}`);
    await store.sql(`insert into "_BoardToTag" values ${many((id) => `1, ${id}`)}`);
    const counts = [];
    await send(
      { addTagIds: ['1', '3'], removeTagIds: ['1000'] },
      { adapter: counting(request().adapter, counts) },
    );
    expect(counts.reduce((sum, count) => sum + Number(count.split(' ')[1]), 0)).toBe(2);
    expect(await tags()).toHaveLength(202);
  });

  test.runIf(store.dialect === 'postgres')('has the database read few rows of a long list', async () => {
    await addTasks();
    // The costly condition is tested last, so it counts the rows that a statement's own conditions let by.
    for (const statement of [
      'create sequence reads',
      "create function counted(integer) returns boolean language plpgsql cost 10000 as 'begin return nextval(''reads'') > 0; end'",
      'alter table task rename to all_tasks',
      'create view task as select * from all_tasks where counted(id)',
    ])
      await store.sql(statement);
    onTestFinished(async () => {
      for (const each of ['view task', 'table all_tasks', 'function counted', 'sequence reads'])
        await store.sql(`drop ${each}`);
    });
    await update(tasks({ id: '1100', done: true }));
    expect(Number(await rows("select nextval('reads')"))).toBeLessThan(10);
    expect(await rows('select id from task where done')).toEqual(['1100']);
  });

  test('finds children by composite, bigint and union keys', async () => {
    await update({
      prices: [{ region: 'us', sku: '1', cents: 1 }],
      seats: [{ projectId: '1', code: 'A', holder: 'Bo' }],
      tickets: [{ id: '5000000001', title: 'Fixed' }],
      pets: [{ cat: { id: '2', lives: 8 } }, { dog: gone(1) }],
    });
    expect([
      await rows('select cents from price order by 1'),
      await rows('select holder from seat order by 1'),
      await rows('select title from ticket order by 1'),
      await rows('select id, lives from pet where project_id = 1'),
    ]).toEqual([['1', '100', '300'], ['Bo', 'Theirs', 'Theirs'], ['Fixed', 'Theirs'], ['2 8']]);
  });

  test('finds no child of another parent, or by a key that no row could have', async () => {
    const milestones = [
      gone(M3),
      gone('abc'),
      { id: M1, tasks: ['5', '6', '1abc', '1.0', '1'.repeat(30)].map(gone) },
    ];
    expect((await issuesOfAsync(update({ milestones }))).sort()).toEqual([
      'NOT_FOUND milestones.0.id',
      'NOT_FOUND milestones.1.id',
      ...[0, 1, 2, 3, 4].map((index) => `NOT_FOUND milestones.2.tasks.${index}.id`),
    ]);
  });

  test('shows authorize no list in part', async () => {
    const lists = [];
    function authorize({ target }) {
      for (const property of ['milestones', 'tasks'])
        if (target[property] !== undefined) lists.push(held(target, property)?.length ?? 2);
      return true;
    }
    await update({ name: 'New', milestones: [{ id: M1, title: 'New', tasks: [gone(2)] }] }, { authorize });
    expect(lists.filter((length) => length !== 2)).toEqual([]);
    expect(await rows('select id from task where id = 2')).toEqual([]);
  });

  test('shows validate whole lists, also those that the input does not name', async () => {
    const seen = [];
    const validate = { Board: rule(({ tags, lanes }) => seen.push([tags.length, lanes.length])) };
    await send({ addTagIds: ['3'] }, { validate });
    expect(seen).toEqual([[3, 2]]);
  });

  test('returns no list in part, and a resolver that reads on gets it whole', async () => {
    const project = await update({
      milestones: [{ id: M1, tasks: [gone(2), { title: 'New' }] }, { title: 'New' }],
    });
    await expectNothingPending();
    await expectWhole(project, 'milestones', 'select id from milestone where project_id = 1');
    for (const milestone of held(project, 'milestones') ?? [])
      await expectWhole(milestone, 'tasks', `select id from task where milestone_id = '${milestone.id}'`);
    const board = await send({ addTagIds: ['3'], removeTagIds: ['1'] });
    await expectWhole(board, 'tags', 'select "B" from "_BoardToTag" where "A" = 1');
  });

  test('reads afresh what the request had loaded, and leaves it no stale list', async () => {
    await request().load(1, ['milestones.tasks']);
    await store.sql("update task set title = 'Redrawn' where id = 1");
    await store.sql("update project set version = 2, note = 'Meanwhile' where id = 1");
    const input = { version: 2, ...tasks({ id: '1', title: 'Design' }, gone(2), { title: 'New' }) };
    const project = await Versioned.update({ id: 1 }, input, { adapter: request().adapter });
    await expectNothingPending();
    expect(project).toMatchObject({ version: 3, note: 'Meanwhile' });
    const again = held(await request().load(1, ['milestones.tasks']), 'milestones').find(
      ({ id }) => id === M1,
    );
    expect(
      held(again, 'tasks')
        .map(({ title }) => title)
        .sort(),
    ).toEqual(['Design', 'New']);
  });

  test('returns a root that can be saved again', async () => {
    const board = await send({ addTagIds: ['3'] });
    await patches.Edit.save(board, { low: 4 }, { adapter: request().adapter });
    await expectNothingPending();
    expect([await rows('select low from board where id = 1'), await tags()]).toEqual([
      ['4'],
      ['bug', 'chore', 'idea'],
    ]);
  });
}
