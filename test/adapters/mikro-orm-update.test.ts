import { Type, wrap } from '@mikro-orm/core';
import { transform } from 'graphql-patch';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
import { afterAll, describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../support/refusals.js';
import { closeKitchens, dialects, kitchen, maybe, patchOf, steps, text, toTag } from './mikro-orm-kitchen.js';

afterAll(closeKitchens);

const plain = patchOf();
const { Tagging, Moving } = transform(`
  type Tag { id: ID!  name: String! }
  type Step { id: ID!  text: String! }
  type Recipe { id: ID!  tags: [Tag!]!  steps: [Step!]!  spare: [Step!]! }
  input Tagging @patch(of: "Recipe", pick: ["id"]) {
    add: [ID!] @writes(field: "tags", op: ADD)
    remove: [ID!] @writes(field: "tags", op: REMOVE)
  }
  input StepEdit @patch(of: "Step") { _remove: Boolean }
  input Moving @patch(of: "Recipe", pick: ["steps", "spare"], children: [{ of: "Step", use: "StepEdit", allow: [UPDATE, MOVE] }])
`).patches;
const names = (list) => list.getItems().map((item) => item.name ?? item.text);

describe.each(dialects)('on %s, update', (dialect) => {
  const open = async (mapping) => {
    const opened = await kitchen(dialect, mapping);
    const column = async (query) => (await opened.sql(query)).flatMap(Object.values);
    return { ...opened, ...(await opened.request()), column };
  };

  test("keeps the caller's changes pending, and refreshes the rest", async () => {
    const { em, schemas, sql, column, soup, adapter } = await open({ recipe: { note: maybe, tip: maybe } });
    soup.note = 'mine';
    soup.steps.add(em.create(schemas.Step, { text: 'pending' }, { partial: true }));
    await sql("update recipe set tip = 'theirs'");
    await plain.update(
      { id: 1 },
      { name: 'stew', steps: [{ text: 'c' }, { id: '1', _remove: true }] },
      { adapter },
    );
    expect([soup.name, soup.note, soup.tip, names(soup.steps).sort()]).toEqual([
      'stew',
      'mine',
      'theirs',
      ['b', 'c', 'pending'],
    ]);
    expect(await column('select note from recipe')).toEqual([null]);
    await em.flush();
    expect(await column('select note, text from recipe, step order by text')).toEqual([
      'mine',
      'b',
      'mine',
      'c',
      'mine',
      'pending',
    ]);
  });

  test('fills a reference that the caller holds, lazy columns too', async () => {
    const { orm, schemas } = await open({
      recipe: { note: { ...maybe, lazy: true } },
      seed: ["update recipe set note = 'n'"],
    });
    const em = orm.em.fork();
    const soup = em.getReference(schemas.Recipe, 1);
    expect(await plain.update({ id: 1 }, {}, { adapter: mikroOrmAdapter(em) })).toBe(soup);
    expect([wrap(soup).isInitialized(), soup.name, soup.note, names(await soup.steps.load())]).toEqual([
      true,
      'soup',
      'n',
      ['a', 'b'],
    ]);
  });

  test('obeys filters, for the root and for children', async () => {
    const live = { filters: { live: { cond: { gone: null }, default: true } } };
    const mapping = { recipe: { gone: maybe }, step: { gone: maybe }, recipeIs: live, stepIs: live };
    const { sql, adapter } = await open(mapping);
    await sql("update step set gone = 'yes' where id = 1");
    const input = { steps: [{ id: '1', text: 'A' }] };
    expect(await issuesOfAsync(plain.update({ id: 1 }, input, { adapter }))).toEqual([
      'NOT_FOUND steps.0.id',
    ]);
    await sql("update recipe set gone = 'yes'");
    expect(await issuesOfAsync(plain.update({ id: 1 }, { name: 'x' }, { adapter }))).toEqual(['NOT_FOUND']);
  });

  test("reads each value of where by its column's type", async () => {
    class Shouted extends Type {
      convertToDatabaseValue = (value) => value?.toUpperCase();
      convertToJSValue = (value) => value?.toLowerCase();
      getColumnType = () => 'varchar(20)';
    }
    const recipe = {
      course: { enum: true, items: ['starter', 'main'], type: 'string', default: 'main' },
      hot: { type: 'boolean', default: true },
      day: { type: 'date', default: '2020-02-03' },
      price: { type: 'decimal', precision: 5, scale: 2, default: 1.5 },
      code: { type: Shouted, default: 'AB' },
    };
    const { adapter } = await open({ recipe });
    const fitting = { course: 'main', hot: true, day: '2020-02-03', price: '1.50', code: 'ab' };
    expect((await plain.update(fitting, {}, { adapter })).id).toBe(1);
    for (const where of [
      { course: 'side' },
      { hot: 'yes' },
      { day: '2020-02-30' },
      { price: '1.5x' },
      { name: 0 },
    ])
      expect(await issuesOfAsync(plain.update(where, {}, { adapter }))).toEqual(['NOT_FOUND']);
  });

  describe.each([
    ['owning', { owner: true, inversedBy: 'recipes', pivotTable: 'pair' }, { mappedBy: 'tags' }],
    ['inverse', { mappedBy: 'recipes' }, { owner: true, inversedBy: 'tags', pivotTable: 'pair' }],
  ])('on the %s side of a many-to-many list', (_, near, far) => {
    const mapping = {
      recipe: { tags: { kind: 'm:n', entity: 'Tag', ...near } },
      tag: { recipes: { kind: 'm:n', entity: 'Recipe', ...far } },
      seed: ['insert into pair (recipe_id, tag_id) values (1, 1), (1, 2)'],
    };

    test.each([false, true])(
      'adds and removes, and keeps the other side in step; a hook loads the list: %s',
      async (isLoading) => {
        const { em, schemas, log, column, soup, adapter } = await open(mapping);
        const tags = await em.find(schemas.Tag, {}, { populate: ['recipes'], orderBy: { id: 'asc' } });
        const load = ({ em }) => em.getReference(schemas.Recipe, 1).tags.load();
        if (isLoading) em.getEventManager().registerSubscriber({ beforeFlush: load });
        await Tagging.update({ id: 1 }, { add: ['3'], remove: ['1'] }, { adapter });
        expect(await column('select tag_id from pair order by 1')).toEqual([2, 3]);
        expect(tags.map(({ recipes }) => recipes.getItems().map((each) => each === soup))).toEqual([
          [],
          [true],
          [true],
        ]);
        expect(names(await soup.tags.load()).sort()).toEqual(['y', 'z']);
        log.length = 0;
        await em.flush();
        expect(log).toEqual([]);
      },
    );
  });

  test('writes a row that a watched link leads back to, and moves it between the lists of its links', async () => {
    const mapping = {
      step: { tool: { ...toTag, inversedBy: 'steps' } },
      tag: { steps: { kind: '1:m', entity: 'Step', mappedBy: 'tool' } },
      seed: ['update step set tool_id = id'],
      subscribers: [{ onFlush() {} }],
    };
    const { em, schemas, column, adapter } = await open(mapping);
    const [x, y] = await em.find(schemas.Tag, {}, { populate: ['steps'], orderBy: { id: 'asc' } });
    const input = {
      steps: [
        { id: '1', tool: '2' },
        { id: '2', text: 'B' },
      ],
    };
    await patchOf({ step: 'tool: Tag' }).update({ id: 1 }, input, { adapter });
    expect(await column('select text, tool_id from step order by id')).toEqual(['a', 2, 'B', 2]);
    expect([names(x.steps), names(y.steps).sort()]).toEqual([[], ['B', 'a']]);
  });

  describe('with MOVE', () => {
    const move = { steps: [{ id: '1', _remove: true }], spare: [{ id: '1' }] };
    const spare = { ...steps, mappedBy: 'keeper' };
    const toRecipe = { kind: 'm:1', entity: 'Recipe', nullable: true };

    test.each([false, true])(
      're-parents in one update that hooks see, also with mapToPk: %s',
      async (mapToPk) => {
        const seen = [];
        const subscribers = [
          {
            onFlush: ({ uow }) =>
              void seen.push(...uow.getChangeSets().map(({ type, payload }) => [type, payload])),
          },
        ];
        const step = { recipe: { ...toRecipe, mapToPk }, keeper: { ...toRecipe, mapToPk } };
        const { column, soup, adapter } = await open({ recipe: { spare }, step, subscribers });
        await Moving.update({ id: 1 }, move, { adapter });
        expect(seen).toEqual([['update', { recipe: null, keeper: 1 }]]);
        expect(await column('select recipe_id, keeper_id from step where id = 1')).toEqual([null, 1]);
        expect([names(await soup.steps.load()), names(await soup.spare.load())]).toEqual([['b'], ['a']]);
      },
    );

    test.each([
      ['"recipe" is not nullable', {}],
      [
        'its parent is part of its primary key',
        {
          id: { type: 'number', primary: true, autoincrement: false },
          recipe: { kind: 'm:1', entity: 'Recipe', primary: true },
        },
      ],
    ])('refuses before any write where %s', async (reason, step) => {
      const rows = [
        "insert into recipe (name) values ('soup')",
        "insert into step (id, text, recipe_id) values (1, 'a', 1)",
      ];
      const { log, adapter } = await open({
        recipe: { spare },
        step: { text, keeper: toRecipe, ...step },
        rows,
      });
      await expect(Moving.update({ id: 1 }, move, { adapter })).rejects.toThrow(reason);
      expect(log.filter((statement) => /^(update|delete)/.test(statement))).toEqual([]);
    });
  });
});
