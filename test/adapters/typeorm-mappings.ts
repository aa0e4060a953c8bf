import { toRelations, typeOrmAdapter } from 'graphql-patch/typeorm';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../support/refusals.js';
import { patches, plain, trees } from './typeorm-kitchen.js';

/** Holds the adapter to TypeORM's own save, on the entities of typeorm-kitchen.ts. */
export function mappings({ source, manager, hooks, log, make, reset, dump, close }) {
  const { type } = source.options;
  const adapter = typeOrmAdapter(manager, { constraintIssues: true });
  const load = (relations = [], { from = manager, id = 1, name = 'Recipe', ...options } = {}) =>
    from.findOneOrFail(name, { where: { id }, relations: toRelations(relations), ...options });
  const tag = (id) => load([], { id, name: 'Tag' });
  const save = (entity, input, options) => patches.Edit.save(entity, input, { adapter, ...options });
  const byId = (list, id) => list.find((each) => each.id === id);
  const drop = (list, id) => list.splice(list.indexOf(byId(list, id)), 1);
  const times = (count, each) => Array.from({ length: count }, (_, index) => each(index));

  /** What a subscriber is told. */
  function record() {
    const events = [];
    const paths = (list) => list && [...new Set(list.map(({ propertyPath }) => propertyPath))].sort();
    const note =
      (name) =>
      ({ metadata, entity, databaseEntity, updatedColumns, updatedRelations }) => {
        const seen = [entity, databaseEntity, paths(updatedColumns), paths(updatedRelations)];
        events.push([`${name} ${metadata.name}`, ...(name.endsWith('Remove') ? [] : plain(seen))]);
      };
    const names = ['Insert', 'Update', 'Remove', 'SoftRemove'].flatMap((name) => [
      `before${name}`,
      `after${name}`,
    ]);
    source.subscribers.push(Object.fromEntries(names.map((name) => [name, note(name)])));
    return events;
  }

  /** Makes one edit both ways. `only` names what is compared, where we show more than TypeORM does. */
  async function compare({
    input,
    own,
    setUp,
    create,
    name = 'Recipe',
    id,
    patch = patches.Edit,
    relations = patch.relations(input),
    only,
  }) {
    const ways = [
      (entity) => patch.save(entity, input, { adapter, create }),
      async (entity) => {
        await own(entity);
        await manager.save(entity);
      },
    ];
    const results = [];
    for (const way of ways) {
      if (results.length > 0) await reset();
      await setUp?.();
      const entity = await load(relations, { name, id });
      const events = record();
      await way(entity);
      // TypeORM puts null for a column that was not loaded, which its next save would store.
      if (entity.login) delete entity.login.hash;
      const all = { stored: await dump(), entity: plain(entity), events: withoutHash(events).sort() };
      results.push(only ? only.map((part) => all[part]) : all);
    }
    expect(results[0]).toEqual(results[1]);
  }
  const withoutHash = (events) =>
    JSON.parse(JSON.stringify(events, (name, each) => (name === 'hash' ? undefined : each)));
  const assigning = (input) => ({ input, own: (recipe) => Object.assign(recipe, input) });

  beforeEach(reset);
  afterAll(close);

  describe("stores, tells subscribers and leaves the entity as TypeORM's own save does", () => {
    const cases = {
      'a scalar, with a generated column, a version and an update date': assigning({ name: 'stew' }),
      'a transformer': assigning({ words: ['hot', 'red'] }),
      'JSON, a decimal and a date': assigning({ extra: { a: 1 }, price: 12.25, day: '2021-03-04' }),
      'an embedded with a hidden column': {
        input: { login: { email: 'b' } },
        own: (recipe) => {
          recipe.login.email = 'b';
        },
      },
      'a link inside an embedded': {
        input: { login: { badge: '2' } },
        relations: ['login.badge'],
        own: async (recipe) => {
          recipe.login.badge = await tag(2);
        },
      },
      'a list of links inside an embedded': {
        input: { login: { badges: ['2', '3'] } },
        own: async (recipe) => {
          recipe.login.badges = [await tag(2), await tag(3)];
        },
      },
      'a link beside its foreign key and relation id': {
        input: { main: '2' },
        relations: ['main'],
        own: async (recipe) => {
          recipe.main = await tag(2);
        },
        only: ['stored', 'entity'],
      },
      'a cleared link': { ...assigning({ main: null }), relations: ['main'], only: ['stored', 'entity'] },
      'many-to-many links with their relation ids': {
        input: { name: 'stew', tags: ['2', '3'] },
        own: async (recipe) => Object.assign(recipe, { name: 'stew', tags: [await tag(2), await tag(3)] }),
      },
      'an edited child': {
        input: { steps: [{ id: '1', text: 'q' }] },
        own: (recipe) => {
          byId(recipe.steps, 1).text = 'q';
        },
      },
      'a new child in another schema': {
        input: { tips: [{ text: 'n' }] },
        own: (recipe) => recipe.tips.push(make('Tip', { text: 'n' })),
      },
      'a deleted child': {
        input: { steps: [{ id: '2', _remove: true }] },
        own: (recipe) => drop(recipe.steps, 2),
      },
      'a soft-deleted child': {
        input: { notes: [{ id: '2', _remove: true }] },
        own: (recipe) => drop(recipe.notes, 2),
      },
      'a detached child': {
        input: { tips: [{ id: '2', _remove: true }] },
        own: (recipe) => drop(recipe.tips, 2),
        only: ['stored', 'entity'],
      },
      'a deleted child that another stops linking to': {
        setUp: () => manager.update('Step', 1, { after: { id: 2 } }),
        input: {
          steps: [
            { id: '2', _remove: true },
            { id: '1', after: null },
          ],
        },
        relations: ['steps.after'],
        own(recipe) {
          drop(recipe.steps, 2);
          recipe.steps[0].after = null;
        },
      },
      'composite keys with a transformer': {
        input: {
          portions: [
            { size: 'c', unit: 'd', grams: 5 },
            { size: 'a', unit: '_b', grams: 6 },
          ],
        },
        own(recipe) {
          recipe.portions.find(({ size }) => size === 'c').grams = 5;
          recipe.portions.push(make('Portion', { size: 'a', unit: '_b', grams: 6 }));
        },
      },
      "a factory's links and cascaded entities": {
        input: { steps: [{ text: 'n' }] },
        create: { Step: () => make('Step', { tools: [{ id: 1 }, make('Tag', { name: 'new' })] }) },
        own: (recipe) =>
          recipe.steps.push(make('Step', { text: 'n', tools: [{ id: 1 }, make('Tag', { name: 'new' })] })),
        only: ['stored'],
      },
      'a subscriber that hashes a password': {
        ...assigning({ password: 'p' }),
        setUp: () =>
          source.subscribers.push({
            beforeUpdate({ entity, updatedColumns }) {
              if (updatedColumns.some(({ propertyName }) => propertyName === 'password'))
                entity.password = `hash of ${entity.password}`;
            },
          }),
      },
      'what a listener changes in place': {
        ...assigning({ name: 'stew' }),
        setUp() {
          hooks['Recipe BeforeUpdate'] = async (recipe) => {
            await null;
            recipe.extra.list.push(2);
            recipe.words.push('new');
            recipe.login.city = 'Rome';
            recipe.login.badge = { id: 3 };
          };
        },
        only: ['stored', 'entity'],
      },
      'a listener of an embedded': {
        ...assigning({ name: 'stew' }),
        setUp() {
          hooks['Login BeforeUpdate'] = (login) => {
            login.city = 'Rome';
          };
        },
      },
      'a listener that counts the new children': {
        input: { name: 'stew', tips: [{ text: 'n' }] },
        setUp() {
          hooks['Recipe BeforeUpdate'] = (recipe) => {
            recipe.password = `${recipe.tips.length} tips`;
          };
        },
        own: (recipe) => Object.assign(recipe, { name: 'stew' }).tips.push(make('Tip', { text: 'n' })),
      },
      'a @VersionColumn as the version': { ...assigning({ rev: 1, name: 'stew' }), patch: patches.ByRev },
    };
    test.each(Object.keys(cases))('%s', (name) => compare(cases[name]));
  });

  describe.each(trees)('a %s tree', (name) => {
    const patch = patches[`${name}Edit`];
    const node = (id, relations) => load(relations, { name, id });
    /** 1 has 2 and 3, and 2 has 4, which has 5. */
    async function setUp() {
      for (const parent of [null, 1, 1, 2, 4])
        await manager.save(make(name, { name: 'node', parent: parent && { id: parent } }));
    }
    const move = {
      id: 4,
      own: async (entity) => {
        entity.parent = await node(3);
      },
    };
    const cases = {
      'moves a node by a link': { ...move, input: { parent: '3' } },
      'moves a node by its foreign key': { ...move, input: { parentId: '3' } },
      'inserts nodes at two levels': {
        id: 3,
        input: { children: [{ name: 'a', children: [{ name: 'b' }] }] },
        own: async (parent) =>
          manager.save(
            make(name, { name: 'b', parent: await manager.save(make(name, { name: 'a', parent })) }),
          ),
      },
      'removes a node': {
        id: 4,
        input: { children: [{ id: '5', _remove: true }] },
        own: async () => manager.remove(await node(5)),
      },
    };
    test.each(Object.keys(cases))('%s as TypeORM does', (title) => {
      const { own, ...rest } = cases[title];
      const withoutList = (entity) => own(Object.assign(entity, { children: undefined }));
      return compare({
        ...rest,
        own: rest.input.children
          ? async (entity) => {
              await withoutList(entity);
              entity.parent = entity.parentId && { id: entity.parentId };
            }
          : own,
        name,
        patch,
        setUp,
        only: ['stored'],
      });
    });

    test('renames nodes without moving them', async () => {
      await setUp();
      const before = await dump();
      for (const id of [1, 4]) await patch.save(await node(id), { name: 'other' }, { adapter });
      expect(await manager.countBy(name, { name: 'other' })).toBe(2);
      expect(JSON.stringify(await dump()).replaceAll('other', 'node')).toBe(
        JSON.stringify(before).replaceAll('other', 'node'),
      );
    });

    test.skipIf(name === 'Plain')('refuses a move below the node itself', async () => {
      await setUp();
      const before = await dump();
      for (const parent of ['2', '5'])
        expect(await issuesOfAsync(patch.save(await node(2), { parent }, { adapter }))).toEqual([
          'INVALID_VALUE parent',
        ]);
      expect(await dump()).toEqual(before);
    });
  });

  describe('the entity', () => {
    test('follows a foreign key with its loaded relation and relation id', async () => {
      const recipe = await load(['main', 'steps']);
      await save(recipe, { mainId: '2', steps: [{ text: 'n', tagId: '3' }] });
      expect(recipe).toMatchObject({ mainId: 2, main: { name: 'y' }, mainKey: 2 });
      expect(recipe.steps.at(-1)).toMatchObject({ tagId: 3, tag: { name: 'z' } });
      await save(recipe, { mainId: null });
      expect(recipe).toMatchObject({ mainId: null, main: null, mainKey: null });
      const bare = await load();
      await save(bare, { mainId: '3' });
      expect([bare.main, bare.mainKey]).toEqual([undefined, 3]);
    });

    test('holds a decimal as it was rounded', async () => {
      const recipe = await load();
      await save(recipe, { price: 2.71901 });
      expect(recipe.price).toBe((await load()).price);
    });

    test('is not changed by an equal decimal, bigint or date', async () => {
      expect(await save(await load(), { price: 10.5, views: 7n, day: new Date(2020, 0, 2, 12) })).toEqual([]);
    });

    test("is as it was after a failure, without a listener's changes", async () => {
      hooks['Recipe BeforeUpdate'] = (recipe) => {
        recipe.extra.list.push(2);
        Object.assign(recipe, { password: 'p', touched: true }).login.city = 'Rome';
      };
      const recipe = await load(['main', 'tips']);
      const before = structuredClone(recipe);
      const input = { name: 'cake', main: '2', tips: [{ id: '1', _remove: true }] };
      expect(await issuesOfAsync(save(recipe, input))).toEqual(['DUPLICATE_VALUE name']);
      expect(structuredClone(recipe)).toStrictEqual(before);
    });

    test('gets the defaults of a child that has the key that the client chose', async () => {
      const recipe = await load(['steps']);
      await save(recipe, { steps: [{ id: '50', text: 'n' }] });
      expect(recipe.steps.at(-1)).toMatchObject(await load([], { name: 'Step', id: 50 }));
    });
  });

  test("keeps another writer's columns, in an embedded too, and saves no earlier assignment", async () => {
    record();
    const recipe = await load();
    recipe.password = 'pending';
    await manager.update('Recipe', 1, { name: 'theirs', login: { city: 'Rome' } });
    await save(recipe, { login: { email: 'b' } });
    expect(await load()).toMatchObject({
      name: 'theirs',
      password: null,
      login: { email: 'b', city: 'Rome' },
    });
  });

  test('gives remove listeners the entity, and insert listeners its parent', async () => {
    const seen = [];
    hooks['Step BeforeRemove'] = (step) => seen.push(step.text);
    hooks['Step BeforeInsert'] = (step) => seen.push(step.recipe.name);
    await save(await load(['steps']), { steps: [{ id: '2', _remove: true }, { text: 'n' }] });
    expect(seen).toEqual(['soup', 'b']);
  });

  test('does not find a row that was soft-deleted since the load, and restores one that was loaded so', async () => {
    const recipe = await load(['notes']);
    await manager.softDelete('Note', 1);
    expect(await issuesOfAsync(save(recipe, { notes: [{ id: '1', text: 'q' }] }))).toEqual([
      'NOT_FOUND notes.0.id',
    ]);
    await manager.softDelete('Recipe', 1);
    expect(await issuesOfAsync(save(recipe, { name: 'stew' }))).toEqual(['NOT_FOUND id']);
    await save(await load([], { withDeleted: true }), { deletedAt: null });
    expect((await load()).name).toBe('soup');
  });

  test.each([
    ['ByEditedAt', 'editedAt'],
    ['ByCheckedAt', 'checkedAt'],
  ])('tells quick saves apart by a timestamp version: %s', async (name, version) => {
    const recipe = await load();
    const rename = (entity, to) =>
      patches[name].save(entity, { [version]: entity[version], name: to }, { adapter });
    for (const to of ['a', 'b', 'c']) {
      const stale = await load();
      await rename(recipe, to);
      expect(recipe[version]).toEqual((await load())[version]);
      expect(await issuesOfAsync(rename(stale, 'late'))).toEqual([`VERSION_CONFLICT ${version}`]);
    }
  });

  describe('saves at once', () => {
    test('take turns in one transaction, where one that fails spares the others', async () => {
      const results = await manager.transaction(async (from) => {
        const options = { adapter: typeOrmAdapter(from) };
        const [a, b, c] = [
          await load([], { from }),
          await load([], { from, id: 2 }),
          await load([], { from, id: 2 }),
        ];
        return Promise.allSettled([
          save(a, { name: 'stew' }, options),
          save(b, { name: 'stew' }, options),
          save(c, { main: '2' }, options),
        ]);
      });
      expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
      expect([await load(), await load([], { id: 2 })]).toMatchObject([
        { name: 'stew' },
        { name: 'cake', mainId: 2 },
      ]);
    });

    test('may come from a subscriber', async () => {
      source.subscribers.push({
        async afterUpdate({ entity, manager: from }) {
          if (entity.id === 1)
            await save(await load([], { from, id: 2 }), { main: '3' }, { adapter: typeOrmAdapter(from) });
        },
      });
      await manager.transaction(async (from) =>
        save(await load([], { from }), { name: 'stew' }, { adapter: typeOrmAdapter(from) }),
      );
      expect((await load([], { id: 2 })).mainId).toBe(3);
    });

    test('of the same children in any order neither deadlock nor mix', async () => {
      await save(await load(['steps']), { steps: times(6, () => ({ text: 'n' })) });
      const recipes = await Promise.all(times(8, () => load(['steps'])));
      const steps = (client) =>
        times(8, (n) => ({ id: String(((n * (2 * client + 1) + client) % 8) + 1), text: `by ${client}` }));
      await Promise.all(recipes.map((recipe, client) => save(recipe, { steps: steps(client) })));
      expect(new Set((await load(['steps'])).steps.map(({ text }) => text)).size).toBe(1);
    });
  });

  describe('refuses, before any write,', () => {
    async function expectRefused(saving, message) {
      log.length = 0;
      await expect(saving()).rejects.toMatchObject({
        name: 'TypeError',
        message: expect.stringContaining(message),
      });
      expect(log.filter((statement) => /^(insert|update|delete)/i.test(statement))).toEqual([]);
    }

    test.each([
      [
        { 'Recipe.steps': 'soft-delete' },
        `onRemove has "soft-delete" for "Recipe.steps". Give 'delete' or 'detach'.`,
      ],
      [{ 'Recipe.stepz': 'delete' }, 'Did you mean "Recipe.steps"?'],
      [{ 'Recipy.steps': 'delete' }, 'Did you mean "Recipe.steps"?'],
      [{ steps: 'delete' }, 'onRemove names "steps", which is no relation.'],
    ])('onRemove: %j', (onRemove, message) =>
      expectRefused(
        async () => save(await load(), { name: 'stew' }, { adapter: typeOrmAdapter(manager, { onRemove }) }),
        message,
      ),
    );

    test('a relation that TypeORM does not persist', () =>
      expectRefused(async () => save(await load(), { fixed: '1' }), '"Recipe.fixed" has persistence: false'));

    test.each([{ name: 'q' }, null])('a child inside an embedded: %j', (badge) =>
      expectRefused(
        async () => patches.Badge.save(await load(['login.badge']), { login: { badge } }, { adapter }),
        '"Recipe.login.badge" is a relation inside an embedded',
      ),
    );

    test('a link or an embedded that would change a primary key', async () => {
      await manager.insert(
        'Rating',
        [1, 2].map((tagId) => ({ tagId, place: { shelf: 1 }, stars: tagId })),
      );
      const before = await dump();
      const rating = await manager.findOneByOrFail('Rating', { tagId: 1 });
      const rate = (input) => issuesOfAsync(patches.Rate.save(rating, { ...input, stars: 5 }, { adapter }));
      expect([await rate({ tag: '2' }), await rate({ place: { shelf: 2 } })]).toEqual([
        ['NOT_ALLOWED tag'],
        ['NOT_ALLOWED place'],
      ]);
      expect(await dump()).toEqual(before);
      await patches.Rate.save(rating, { stars: 5 }, { adapter });
      expect(await manager.countBy('Rating', { stars: 5 })).toBe(1);
    });

    test("a factory's unsaved entity that does not cascade", () => {
      const create = { Step: () => make('Step', { tag: make('Tag', { name: 'new' }) }) };
      return expectRefused(
        async () => save(await load(['steps']), { steps: [{ text: 'n' }] }, { create }),
        'holds an unsaved Tag in "tag"',
      );
    });
  });

  describe('statements', () => {
    async function count(recipe, input) {
      log.length = 0;
      await save(recipe, input);
      return log.length;
    }

    test('grow with the tables for inserts, removals and links', async () => {
      await manager.insert(
        'Tag',
        times(200, () => ({ name: 'more' })),
      );
      const recipe = await load(['steps', 'notes', 'tags']);
      const inserts = await count(recipe, {
        steps: times(200, () => ({ text: 'n' })),
        notes: times(200, () => ({ text: 'n' })),
      });
      const removals = (list) => list.map(({ id }) => ({ id: String(id), _remove: true }));
      // Each count has the start, the commit, the root's lock and the query for its @RelationId.
      if (type !== 'sqljs') expect(inserts).toBe(6);
      expect(await count(recipe, { steps: removals(recipe.steps), notes: removals(recipe.notes) })).toBe(9);
      expect(await count(recipe, { tags: times(200, (n) => String(n + 3)) })).toBe(8);
    });

    test('stay under the caps on parameters and on the depth of a condition', async () => {
      const recipe = await load(['portions']);
      const keys = times(type === 'postgres' ? 16_400 : 1100, (n) => ({ size: `s${n}`, unit: `u${n}` }));
      await save(recipe, { portions: keys.map((key) => ({ ...key, grams: 1 })) });
      expect(await manager.count('Portion')).toBe(keys.length + 2);
      await save(recipe, { portions: keys.slice(0, 1100).map((key) => ({ ...key, _remove: true })) });
      expect(await manager.count('Portion')).toBe(keys.length - 1098);
    });
  });
}
