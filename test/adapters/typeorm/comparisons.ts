import { describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { patches, plain, trees } from '../typeorm-kitchen.js';

/** The same edits, made by a patch and by TypeORM's own save. */
export function comparisons({ source, manager, hooks, make, reset, dump, adapter, load }) {
  const tag = (id) => load([], { id, name: 'Tag' });
  const byId = (list, id) => list.find((each) => each.id === id);
  const drop = (list, id) => list.splice(list.indexOf(byId(list, id)), 1);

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
}
