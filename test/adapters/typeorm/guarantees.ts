import { typeOrmAdapter } from 'graphql-patch/typeorm';
import { describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { patches } from '../typeorm-kitchen.js';

/** Where the adapter is safer than TypeORM's own save. */
export function guarantees({ source, manager, hooks, log, make, dump, adapter, load }) {
  const { type } = source.options;
  const save = (entity, input, options) => patches.Edit.save(entity, input, { adapter, ...options });
  const times = (count, each) => Array.from({ length: count }, (_, index) => each(index));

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

    test.each(['Edit', 'Relog'])('is not changed by an equal decimal in an embedded: %s', async (name) => {
      const recipe = await load();
      recipe.login.fee = '1.50';
      const changes = (fee) => patches[name].save(recipe, { login: { fee } }, { adapter });
      expect(await changes(1.5)).toEqual([]);
      expect(await changes(1.51)).toHaveLength(1);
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
    source.subscribers.push({ beforeUpdate() {} });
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
    ['BySeenAt', 'seenAt'],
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

    test.skipIf(type === 'sqljs')(
      "tolerate a link that was made since the transaction's first read",
      async () => {
        await manager.transaction(async (from) => {
          const recipe = await load(['tags'], { from });
          await manager.createQueryBuilder().relation('Recipe', 'tags').of(1).add(3);
          await save(recipe, { tags: ['1', '2', '3'] }, { adapter: typeOrmAdapter(from) });
        });
        expect((await load()).tagKeys.sort()).toEqual([1, 2, 3]);
      },
    );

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
