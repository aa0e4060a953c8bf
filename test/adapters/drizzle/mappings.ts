import { eq } from 'drizzle-orm';
import { patch, transform } from 'graphql-patch';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { isV2 } from './databases.js';
import { patches } from './shop.js';

const { Edit, Stamped, Links, Awards, Honours, Sales } = patches;

export function mappings({ dialect, tables, db, withAwards, adapter, adapterOf, log, reset, close }) {
  const { shop, item, badge, award } = tables;
  const all = (table) =>
    db
      .select()
      .from(table)
      .orderBy(table.id ?? table.badgeId);
  const dump = async () => [await all(shop), await all(item), await all(award)];
  const update = (input, by = Edit) => by.update({ id: '1' }, input, { adapter });
  const writes = () => log.filter((statement) => /^(insert|update|delete)/.test(statement));
  const awarded = async () => (await all(award)).map(({ badgeId, reason }) => `${badgeId} ${reason}`);
  const load = async () => ({
    ...(await all(shop))[0],
    items: (await all(item)).filter(({ shopId }) => shopId === 1),
  });
  beforeEach(reset);
  afterAll(close);

  const values = { cents: 7, price: '3.14159', words: ['a', 'b'], extra: { a: [1] }, soldAt: new Date(5000) };
  const edit = (id, set) => db.update(item).set(set).where(eq(item.id, id));

  test.each([
    [
      'the root',
      { name: 'New', motto: null },
      () => db.update(shop).set({ name: 'New', motto: null }).where(eq(shop.id, 1)),
    ],
    ['one child', { items: [{ id: '2', ...values }] }, () => edit(2, values)],
    [
      'children with other columns and values each',
      {
        items: [
          { id: '1', ...values },
          { id: '2', cents: null, title: "It's $1 ?" },
          { id: '3', words: ['c'], extra: 'text' },
        ],
      },
      async () => [
        await edit(1, values),
        await edit(2, { cents: null, title: "It's $1 ?" }),
        await edit(3, { words: ['c'], extra: 'text' }),
      ],
    ],
    [
      'new children, where null overrides a default',
      {
        items: [
          { title: 'A', ...values },
          { title: 'B', note: null },
        ],
      },
      () =>
        db.insert(item).values([
          { shopId: 1, title: 'A', ...values },
          { shopId: 1, title: 'B', note: null },
        ]),
    ],
  ])("stores what Drizzle's own statements do, and the rows hold that: %s", async (_, input, own) => {
    await own();
    const expected = await dump();
    await reset();
    const loaded = await load();
    await Edit.save(loaded, input, { adapter });
    expect(await dump()).toEqual(expected);
    expect(loaded).toMatchObject(await load());
    await reset();
    expect(await update(input)).toMatchObject(expected[0][0]);
    expect(await dump()).toEqual(expected);
  });

  test('calls $onUpdate for each row of a batch', async () => {
    const { Names } = transform(
      'type Shop { id: ID!  badges: [Badge!]! } type Badge { id: ID!  name: String! }',
      {
        inputs: { Names: patch('Shop', { children: [{ of: 'Badge' }] }) },
      },
    ).patches;
    await update({ badges: ['1', '2'] });
    const before = await all(badge);
    await update({ badges: ['1', '2'].map((id) => ({ id, name: 'Same' })) }, Names);
    expect(new Set([...before, ...(await all(badge))].map(({ code }) => code)).size).toBe(5);
  });

  test('takes JSON without a prototype, a time as text, and an equal decimal as no change', async () => {
    const extra = Object.assign(Object.create(null), { a: 1 });
    const soldAt = '2020-01-02T03:04:05Z';
    await update({
      items: [
        { id: '1', extra, soldAt, price: '1.5' },
        { title: 'New', extra },
      ],
    });
    expect((await all(item))[0]).toMatchObject({ extra: { a: 1 }, soldAt: new Date(soldAt) });
    log.length = 0;
    await update({ items: [{ id: '1', soldAt, price: '1.500' }] });
    expect(writes()).toEqual([]);
  });

  test('tells two quick saves apart by a version of whole seconds', async () => {
    const loaded = await load();
    await Stamped.save(loaded, { stamp: loaded.stamp, name: 'One' }, { adapter });
    const { stamp } = loaded;
    await Stamped.save(loaded, { stamp, name: 'Two' }, { adapter });
    expect(await issuesOfAsync(update({ stamp, name: 'Three' }, Stamped))).toEqual([
      'VERSION_CONFLICT stamp',
    ]);
  });

  test('adds no column to a row that was loaded without it, and loads the relation beside a written key', async () => {
    const loaded = { id: 1, keeperId: null, keeper: null };
    await Edit.save(loaded, { keeperId: '2' }, { adapter });
    expect(loaded).toEqual({ id: 1, keeperId: 2, keeper: (await all(badge))[1] });
    loaded.keeper = { name: 'Badge 2' };
    await Edit.save(loaded, { keeperId: '3' }, { adapter });
    expect(loaded.keeper).toEqual({ name: 'Badge 3' });
  });

  test('never sends a condition that is undefined, for which Drizzle would write every row', async () => {
    await expect(Edit.save({ name: 'Ours' }, { name: 'All' }, { adapter })).rejects.toThrow(
      new TypeError('This row of "shop" has no "id", which is part of a key. Load it with that column.'),
    );
    expect(await issuesOfAsync(Edit.update({ id: 'abc' }, { name: 'All' }, { adapter }))).toEqual([
      expect.stringMatching(/^NOT_FOUND/),
    ]);
    expect(writes()).toEqual([]);
  });

  test('sends no empty set for a parent that only leads to its children', async () => {
    await update({ items: [{ id: '1', title: 'New' }] });
    expect(writes()).toEqual([expect.stringMatching(/^update \S*item/)]);
    expect((await all(shop))[0].editCount).toBe(1);
  });

  test('refuses a generated column, and a property that Drizzle would drop', async () => {
    expect(
      await issuesOfAsync(
        update({
          items: [
            { id: '1', doubled: 1 },
            { title: 'New', doubled: 1 },
          ],
        }),
      ),
    ).toEqual(['NOT_ALLOWED items.0.doubled', 'NOT_ALLOWED items.1.doubled']);
    const { Other } = transform(
      'type Shop { id: ID!  slogan: String } input Other @patch(of: "Shop")',
    ).patches;
    expect(await issuesOfAsync(update({ slogan: 'Lost' }, Other))).toEqual(['NOT_ALLOWED slogan']);
  });

  test.runIf(dialect !== 'sqlite')('refuses a key that the database would replace with its own', async () => {
    const id = dialect === 'postgres' ? '50' : '0';
    expect(await issuesOfAsync(update({ name: 'New', items: [{ id, title: 'New' }] }))).toEqual([
      'INVALID_VALUE items.0.id',
    ]);
    expect(writes()).toEqual([]);
  });

  test.runIf(dialect !== 'sqlite')('cuts no text short in a batch', async () => {
    const items = [
      { id: '1', title: 'Short' },
      { id: '2', title: 'x'.repeat(21) },
    ];
    const saving = Edit.update({ id: 1 }, { items }, { adapter: adapterOf(db, { constraintIssues: true }) });
    expect(await issuesOfAsync(saving)).toEqual([
      expect.toBeOneOf(['INVALID_VALUE items.1.title', 'INVALID_VALUE items']),
    ]);
  });

  test("finds the driver's error in the cause of Drizzle's", async () => {
    const saving = Edit.update(
      { id: 1 },
      { motto: 'New', name: 'Theirs' },
      { adapter: adapterOf(db, { constraintIssues: true }) },
    );
    expect(await issuesOfAsync(saving)).toEqual(['DUPLICATE_VALUE name']);
  });

  test('runs updates at once, from several adapters, also where the driver has one transaction at a time', async () => {
    await Promise.all(
      [1, 2, 3].map((n) => Links.update({ id: 1 }, { add: [String(n)] }, { adapter: adapterOf(db) })),
    );
    expect(await awarded()).toEqual(['1 First', '2 null', '3 null']);
  });

  test('edits 1,000 rows to different values in one statement, and splits what has too many parameters', async () => {
    const range = (count, make) => Array.from({ length: count }, (_, n) => make(n));
    await update({ items: range(3700, (n) => ({ title: `New ${n}`, ...values })) });
    expect(writes()).toHaveLength(2);
    const ids = (await all(item)).slice(4).map(({ id }) => String(id));
    log.length = 0;
    await update({
      items: range(1000, (n) => ({ id: ids[n], title: `Edited ${n}`, ...(n % 2 && { cents: -n }) })),
    });
    expect(writes()).toHaveLength(1);
    expect((await all(item)).slice(4, 1005).map(({ title, cents }) => [title, cents])).toEqual([
      ...range(1000, (n) => [`Edited ${n}`, n % 2 ? -n : 7]),
      ['New 1000', 7],
    ]);
    const wide = (n) => ({
      title: `${n}`,
      cents: n,
      price: `${n}`,
      words: [`${n}`],
      extra: n,
      soldAt: new Date(n * 1000),
      note: `${n}`,
    });
    await update({ items: ids.map((id, n) => ({ id, ...wide(n) })) });
    expect((await all(item)).slice(4).map(({ note }) => note)).toEqual(range(3700, String));
  });

  test('edits the rows of a join table as children, by a part of their composite key', async () => {
    const awards = [{ badgeId: '1', reason: 'Best' }, { badgeId: '2' }];
    await Awards.update({ id: 1 }, { awards }, { adapter: adapterOf(withAwards) });
    await Awards.update({ id: 2 }, { awards: [{ badgeId: '3' }] }, { adapter: adapterOf(withAwards) });
    await Awards.update(
      { id: 1 },
      { awards: [{ badgeId: '2', _remove: true }] },
      { adapter: adapterOf(withAwards) },
    );
    expect(await awarded()).toEqual(['1 Best', '3 null']);
  });

  test('links through a join table whose relation has another name', async () => {
    const options = { adapter: adapterOf(withAwards) };
    const updated = await Honours.update({ id: 1 }, { honours: ['1', '3'] }, options);
    expect(updated.honours.map(({ name }) => name)).toEqual(['Badge 1', 'Badge 3']);
    const loaded = { id: 1, awards: await all(award) };
    await Honours.save(loaded, { honours: ['1', '2'] }, options);
    expect(loaded.awards.map(({ badgeId }) => badgeId)).toEqual([1, 2]);
    expect(await awarded()).toEqual(['1 First', '2 null']);
  });

  test.runIf(!isV2)(
    'links, adds and removes through the join rows that a relation was loaded with',
    async () => {
      const loaded = { id: 1, badges: await all(award) };
      await Edit.save(loaded, { badges: ['1', '2'] }, { adapter });
      await Links.save(loaded, { add: ['3'], remove: ['2'] }, { adapter });
      expect(await awarded()).toEqual(['1 First', '3 null']);
      expect(loaded.badges).toMatchObject([
        { badgeId: 1, reason: 'First' },
        { shopId: 1, badgeId: 3, badge: { name: 'Badge 3' } },
      ]);
    },
  );

  describe.runIf(isV2)("a relation's where", () => {
    test('hides children, and gives new ones what it asks for', async () => {
      expect(await issuesOfAsync(update({ sales: [{ id: '1', _remove: true }] }, Sales))).toEqual([
        'NOT_FOUND sales.0.id',
      ]);
      await update({ sales: [{ title: 'Cheap' }] }, Sales);
      await update({ sales: [{ id: '5', cents: 1 }] }, Sales);
      expect((await all(item))[4]).toMatchObject({ title: 'Cheap', note: 'Sale', cents: 1 });
    });

    test('hides a child that has left it since it was loaded', async () => {
      const loaded = { id: 1, sales: (await load()).items };
      await edit(1, { note: 'Sale' });
      await Sales.save(loaded, { sales: [{ id: '1', cents: 9 }] }, { adapter });
      expect(
        await issuesOfAsync(Sales.save(loaded, { sales: [{ id: '2', cents: 9 }] }, { adapter })),
      ).toEqual(['NOT_FOUND sales.0.id']);
    });
  });
}
