import { describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { patches } from '../typeorm-kitchen.js';

/** What `update` and moves do with mappings that only TypeORM has. */
export function updates({ source, manager, hooks, log, make, dump, adapter, load }) {
  const edit = (input, where = { id: '1' }, options = {}) =>
    patches.Edit.update(where, input, { adapter, ...options });
  const stock = (input, where = { id: '1' }) => patches.Stock.update(where, input, { adapter });
  const names = (list) => list.map(({ name }) => name).sort();

  /** Shelf 1 has jars a and b, slot x, and shelf 2. */
  async function addShelves() {
    const shelf = await manager.save(make('Shelf', { height: 3, isOpen: true, wood: 'oak' }));
    await manager.save(make('Shelf', { above: shelf }));
    const [lid] = await manager.save(['lid', 'spare'].map((name) => make('Lid', { name })));
    await manager.save([make('Jar', { name: 'a', shelf, lid }), make('Jar', { name: 'b', shelf })]);
    await manager.save(make('Slot', { code: 'x', shelfId: 1 }));
  }

  describe('update', () => {
    test('gives the eager relations, and keeps an eager list whole', async () => {
      await addShelves();
      const shelf = await stock({ jars: [{ id: '2', _remove: true }, { name: 'c' }] });
      expect(names(shelf.jars)).toEqual(['a', 'c']);
      expect(shelf.jars[0].lid.name).toBe('lid');
      expect(names((await load([], { name: 'Shelf' })).jars)).toEqual(['a', 'c']);
    });

    test('keeps a @RelationId whole beside a list that it reads in part', async () => {
      const recipe = await patches.Retag.update({ id: 1 }, { add: ['3'], drop: ['1'] }, { adapter });
      expect([recipe.tags, recipe.tagKeys]).toEqual([undefined, [2, 3]]);
    });

    test('shows a listener no part of a list', async () => {
      const seen = [];
      hooks['Recipe BeforeUpdate'] = (recipe) => seen.push(recipe.steps);
      await edit({ name: 'stew', steps: [{ id: '1', text: 'q' }] });
      expect(seen).toEqual([undefined]);
    });

    test('edits the links inside an embedded', async () => {
      await edit({ login: { badge: null, badges: ['2', '3'] } });
      const { login } = await load(['login.badge', 'login.badges']);
      expect([login.badge, names(login.badges)]).toEqual([null, ['y', 'z']]);
    });

    test('finds children by a transformed key, and tells apart keys that TypeORM runs together', async () => {
      const portion = (size, unit) => ({ size, unit, grams: 0, recipe: { id: 1 } });
      await manager.insert('Portion', [portion('p_#q', 'r'), portion('p', 'q_#r')]);
      await edit({
        portions: [
          { size: 'p_#q', unit: 'r', grams: 7 },
          { size: 'p', unit: 'q_#r', grams: 8 },
        ],
      });
      expect(
        await source.query(
          `select size from ${source.driver.escape('portion')} where grams > 6 order by grams`,
        ),
      ).toEqual([{ size: 'p_#q' }, { size: 'p' }]);
    });

    test('finds no soft-deleted root or child', async () => {
      await manager.softDelete('Note', 1);
      expect(await issuesOfAsync(edit({ notes: [{ id: '1', text: 'q' }] }))).toEqual([
        'NOT_FOUND notes.0.id',
      ]);
      await manager.softDelete('Recipe', 1);
      await expect(edit({ name: 'stew' })).rejects.toMatchObject({ issues: [{ code: 'NOT_FOUND' }] });
    });

    test('compares each kind of column, and finds nothing for what it cannot hold', async () => {
      await addShelves();
      const isFound = (updating) =>
        updating.then(
          () => true,
          (error) => (error.issues?.[0].code === 'NOT_FOUND' ? false : Promise.reject(error)),
        );
      const checkedAt = '2100-01-01T00:00:00Z';
      expect(
        await isFound(
          edit(
            {},
            { price: '10.50', views: 7n, day: '2020-01-02', checkedAt, 'login.city': 'Oslo', main: '1' },
          ),
        ),
      ).toBe(true);
      expect(await isFound(stock({}, { height: '3', isOpen: true, wood: 'oak', above: null }))).toBe(true);
      for (const where of [
        { price: '10.5x' },
        { price: '1e999' },
        { views: '7.0' },
        { day: '2020-02-31' },
        { checkedAt: 'soon' },
        { name: 0 },
      ])
        expect([where, await isFound(edit({}, where))]).toEqual([where, false]);
      for (const where of [{ height: 40_000 }, { isOpen: 'yes' }, { wood: 'elm' }, { wood: 1 }])
        expect([where, await isFound(stock({}, where))]).toEqual([where, false]);
      await expect(edit({}, { extra: '{}' })).rejects.toThrow(
        'where.extra is not stored as one plain value.',
      );
    });

    test('finds a root by the side of a one-to-one relation that has no foreign key', async () => {
      await addShelves();
      const find = async (jar) => (await patches.Cap.update({ jar }, {}, { adapter })).name;
      expect([await find('1'), await find(null)]).toEqual(['lid', 'spare']);
    });

    test("lets the patch's hooks use the adapter", async () => {
      const seen = [];
      const authorize = async () => seen.push(...(await adapter.load('Tag', ['1'], 'id'))) > 0;
      await edit({ name: 'stew' }, { id: 1 }, { authorize });
      expect(names(seen)).toEqual(['x']);
    });

    test('opens one transaction', async () => {
      log.length = 0;
      await edit({ steps: [{ id: '1', text: 'q' }] });
      expect(log.filter((query) => /TRANSACTION|SAVEPOINT/.test(query))).toHaveLength(1);
    });
  });

  describe('a move', () => {
    const moveJar = (edits) => ({
      jars: [{ id: '1', _remove: true }],
      shelves: [{ id: '2', jars: [{ id: '1', ...edits }] }],
    });

    test('is an update of the relation to subscribers, and sets a loaded back reference', async () => {
      await addShelves();
      const seen = [];
      source.subscribers.push({
        beforeUpdate: ({ entity, databaseEntity, updatedRelations }) =>
          seen.push([
            updatedRelations.map(({ propertyName }) => propertyName),
            databaseEntity.shelf.id,
            entity.shelf.id,
          ]),
        beforeRemove: () => seen.push('remove'),
      });
      const shelf = await load(['jars.shelf', 'shelves.jars'], { name: 'Shelf' });
      await patches.Stock.save(shelf, moveJar(), { adapter });
      expect(seen).toEqual([[['shelf'], 1, 2]]);
      expect(shelf.shelves[0].jars[0].shelf).toBe(shelf.shelves[0]);
    });

    test('keeps both eager lists whole, and edits a to-one child on the way', async () => {
      await addShelves();
      const shelf = await stock(moveJar({ lid: { name: 'new' } }));
      expect(names(shelf.jars)).toEqual(['b']);
      expect((await load([], { name: 'Shelf', id: 2 })).jars).toMatchObject([
        { name: 'a', lid: { name: 'new' } },
      ]);
    });

    test('is refused if it would change the primary key', async () => {
      await addShelves();
      const before = await dump();
      const input = { slots: [{ code: 'x', _remove: true }], shelves: [{ id: '2', slots: [{ code: 'x' }] }] };
      expect(await issuesOfAsync(stock(input))).toEqual(['NOT_ALLOWED shelves.0.slots.0']);
      expect(await dump()).toEqual(before);
    });
  });
}
