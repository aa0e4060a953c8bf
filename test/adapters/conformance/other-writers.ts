import { expect, test } from 'vitest';
import { M1, M2, M4 } from '../tracker.js';

export function otherWriters({ patches, rows, writes, save, refusal }) {
  test('keep their inserts and edits', async () => {
    const meanwhile = [
      `insert into milestone values ('${M4}', 1, 'Theirs too')`,
      "update project set note = 'Edited' where id = 1",
      'update task set done = true where id = 1',
      "update task set title = 'Built' where id = 2",
    ];
    await save(
      {
        name: 'Website',
        milestones: [
          { id: M1, tasks: [{ id: '1', title: 'Draw' }] },
          { id: M2, _remove: true },
        ],
      },
      { meanwhile },
    );
    expect(await rows('select name, note from project where id = 1')).toEqual(['Website Edited']);
    expect(await rows('select title from milestone where project_id = 1 order by 1')).toEqual([
      'Alpha',
      'Theirs too',
    ]);
    expect([
      await rows('select title from task where done'),
      await rows('select title from task where id = 2'),
    ]).toEqual([['Draw'], ['Built']]);
  });

  const moveMilestone = `update milestone set project_id = 2 where id = '${M1}'`;
  test.each([
    [{ milestones: [{ id: M1, title: 'Mine' }] }, moveMilestone, 'milestones.0.id'],
    [{ milestones: [{ id: M1, _remove: true }] }, moveMilestone, 'milestones.0.id'],
    [{ milestones: [{ id: M1, tasks: [{ id: '1', title: 'Mine' }] }] }, moveMilestone, 'milestones.0.id'],
    [{ pets: [{ dog: { id: '1', _remove: true } }] }, 'update pet set project_id = 2', 'pets.0.dog.id'],
    [
      { charter: { version: 1, text: 'Mine' } },
      'update project set charter_id = null where id = 1',
      'charter.id',
    ],
  ])('keep a child that they moved to another parent: %j', async (input, statement, path) => {
    expect(await refusal(input, { meanwhile: [statement] })).toEqual([`NOT_FOUND ${path}`]);
  });

  const removal = {
    name: 'Website',
    prices: ['eu', 'us'].map((region) => ({ region, sku: '1', _remove: true })),
  };
  test.each([
    ["update price set project_id = 2 where region = 'us'"],
    ["delete from price where region = 'us'"],
  ])('stop the removal of several children, if one is no longer there: %s', async (statement) => {
    expect(await refusal(removal, { meanwhile: [statement] })).toEqual(['NOT_FOUND prices.1']);
  });

  test('keep the children that they add beside those that are removed', async () => {
    const project = await save(removal, { meanwhile: ["insert into price values ('eu', 3, 1, 400)"] });
    expect([...project.prices]).toEqual([]);
    expect(await rows('select region, sku from price order by sku')).toEqual(['eu 2', 'eu 3']);
    expect(writes().filter((statement) => /^delete/i.test(statement))).toHaveLength(1);
  });

  test('make an edit of a root that they deleted NOT_FOUND', async () => {
    const meanwhile = [
      'delete from "_LabelToProject"',
      'delete from pet',
      'delete from project where id = 1',
    ];
    expect(await refusal({ name: 'Website' }, { meanwhile })).toEqual(['NOT_FOUND id']);
  });

  test('raises the version by one, also when only a child changed', async () => {
    expect((await save({ version: 1, name: 'Website' }, { patch: patches.Versioned })).version).toBe(2);
    expect(
      (await save({ version: 2, milestones: [{ id: M1, title: 'First' }] }, { patch: patches.Versioned }))
        .version,
    ).toBe(3);
    expect(await rows('select version from project order by id')).toEqual(['3', '1']);
    await save({ charter: { version: 1, text: 'Be bold' } });
    expect(await rows('select version from charter order by id')).toEqual(['2', '1']);
  });

  test.each([{ name: 'Website' }, { milestones: [{ id: M1, title: 'First' }] }, { labels: [] }])(
    'make a stale version a conflict: %j',
    async (input) => {
      const meanwhile = ['update project set version = 2'];
      expect(await refusal({ version: 1, ...input }, { patch: patches.Versioned, meanwhile })).toEqual([
        'VERSION_CONFLICT version',
      ]);
    },
  );

  test.each([{ version: 1, text: 'Mine' }, null])(
    "make a child's stale version a conflict: %j",
    async (charter) => {
      expect(await refusal({ charter }, { meanwhile: ['update charter set version = 2'] })).toEqual([
        'VERSION_CONFLICT charter.version',
      ]);
    },
  );
}
