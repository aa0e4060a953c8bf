import { PGlite } from '@electric-sql/pglite';
import { transform } from 'graphql-patch';
import { prismaAdapter } from 'graphql-patch/prisma';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { generated, header } from './generate.js';
import { KeeperPatch, Revised, ShopPatch, shopModels, shopRows, shopTables } from './shop.js';

const schema =
  header('postgresql').replace('"postgresql"', '$&\n  schemas = ["public", "sales"]') + shopModels;
const { PrismaClient, Prisma, models } = await generated('shop', schema);
const database = new PGlite();
await database.exec(shopTables);
const prisma = new PrismaClient({
  adapter: new PrismaPGlite(database),
  log: [{ emit: 'event', level: 'query' }],
});
const log = [];
prisma.$on('query', ({ query }) => log.push(query));
beforeEach(() => database.exec(shopRows));
afterAll(() => prisma.$disconnect().then(() => database.close()));

const where = { id: 1 };
const include = {
  keeper: true,
  items: { orderBy: { id: 'asc' } },
  plans: { orderBy: { tier: 'asc' } },
  badges: true,
};
const load = (client = prisma, shape = { include }) => client.shop.findUniqueOrThrow({ where, ...shape });
const through = (client = prisma, options = {}) => ({ adapter: prismaAdapter(client, models, options) });

/** A row as text, with `now` for the times that differ from run to run. */
const seen = (row) =>
  JSON.parse(
    JSON.stringify(row, (name, value) => {
      if (name === 'updatedAt' && !value.startsWith('2020')) return 'now';
      return typeof value === 'bigint' ? `${value}n` : value;
    }),
  );

const byHand = {
  Shop: {
    relations: {
      keeper: { model: 'Keeper', ownKey: 'keeperId' },
      items: { model: 'Item', childKey: 'shopId', onRemove: 'delete' },
      plans: { model: 'Plan', childKey: 'shopSlug', onRemove: 'delete' },
      badges: { model: 'Badge', manyToMany: true },
    },
  },
  Plan: { key: ['shopSlug', 'tier'] },
};

describe.each([
  ['generated', models],
  ['hand-written', byHand],
])('with %s models', (_, described) => {
  const adapter = prismaAdapter(prisma, described);
  const plan = (tier) => ({ whole: { shopSlug: 'tea', tier } });

  test.each([
    ['a rounded decimal', { fee: '3.14159' }],
    ['a generated column', { motto: 'Iced' }],
    ['a bigint', { visits: '9007199254740993' }, { visits: 9007199254740993n }],
    ['a date string', { opens: '2021-03-04T05:06:07+02:00' }],
    ['a list and a mapped enum', { tags: ['a', 'b'], tier: 'PAID' }],
    ['JSON that looks like an operation', { extra: { set: 1 } }],
    ['a foreign key beside its relation', { keeperId: '2' }, { keeperId: 2 }],
    ['a cleared foreign key', { keeperId: null }],
    ['a link beside its foreign key', { keeper: '2' }, { keeperId: 2 }],
    ['many-to-many links', { badges: ['1', '2'] }, { badges: { connect: [{ id: 1 }, { id: 2 }] } }],
    [
      'edited children',
      { items: [{ id: '2', price: 1.005 }] },
      { items: { update: { where: { id: 2 }, data: { price: 1.005 } } } },
    ],
    [
      'new children with and without a default',
      { items: [{ name: 'a' }, { name: 'b', note: null, price: 2.456 }, { name: 'c' }] },
      { items: { create: [{ name: 'a' }, { name: 'b', note: null, price: 2.456 }, { name: 'c' }] } },
    ],
    [
      'children with an enum in their key, tied to a unique field',
      {
        plans: [
          { tier: 'FREE', seats: 2 },
          { tier: 'PAID', seats: 9 },
        ],
      },
      { plans: { update: { where: plan('FREE'), data: { seats: 2 } }, create: { tier: 'PAID', seats: 9 } } },
    ],
  ])("stores and holds what Prisma's own update does: %s", async (_, input, data = input) => {
    const expected = seen(await prisma.shop.update({ where, data, include }));
    await database.exec(shopRows);
    const shop = await load();
    await ShopPatch.save(shop, input, { adapter });
    expect({ held: seen(shop), stored: seen(await load()) }).toEqual({ held: expected, stored: expected });
  });

  test('leaves to @default what a new row does not name', async () => {
    const shop = await ShopPatch.saveNew({ slug: 'new', keeperId: '2' }, { adapter });
    const own = await prisma.shop.create({ data: { slug: 'own', keeperId: 2 }, include });
    expect(seen(shop)).toEqual({ ...seen(own), id: 2, slug: 'new' });
    expect(shop.tags).toEqual(['new']);
  });
});

describe('rows', () => {
  test('gain no field that their load left out', async () => {
    const select = { id: true, keeper: { select: { name: true } }, items: { select: { id: true } } };
    const shop = await load(prisma, { select });
    await ShopPatch.save(shop, { keeperId: '2', items: [{ id: '1', name: 'Sencha' }] }, through());
    expect(shop).toEqual({
      id: 1,
      keeperId: 2,
      keeper: { name: 'Bo' },
      items: [{ id: 1, name: 'Sencha' }, { id: 2 }],
    });
    const omitting = await load(prisma, { omit: { secret: true } });
    await ShopPatch.save(omitting, { motto: 'Iced' }, through());
    expect(omitting).not.toHaveProperty('secret');
  });

  test('are not changed by an equal decimal, bigint or date', async () => {
    const shop = await load();
    const input = { fee: '10.50', visits: '7', opens: '2020-02-03T01:00:00+01:00', keeperId: '1' };
    expect(await ShopPatch.save(shop, input, through())).toEqual([]);
    expect(shop.fee).toBeInstanceOf(Prisma.Decimal);
  });

  test('tell two quick saves apart by a version of whole seconds', async () => {
    const shop = await load();
    await Revised.save(shop, { revised: shop.revised, motto: 'One' }, through());
    const stale = await load();
    await Revised.save(shop, { revised: shop.revised, motto: 'Two' }, through());
    expect(shop.revised).toEqual((await load()).revised);
    const saving = Revised.save(stale, { revised: stale.revised, motto: 'Three' }, through());
    expect(await issuesOfAsync(saving)).toEqual(['VERSION_CONFLICT revised']);
  });

  test('let go of a child before it is deleted', async () => {
    await prisma.shop.update({ where, data: { bestId: 1 } });
    await ShopPatch.save(await load(), { bestId: '2', items: [{ id: '1', _remove: true }] }, through());
    expect(await load()).toMatchObject({ bestId: 2, items: [{ id: 2 }] });
  });

  test("keep a factory's links", async () => {
    const [keeper, badge] = [await prisma.keeper.findFirst(), await prisma.badge.findFirst()];
    const create = { Shop: () => ({ keeper, badges: [badge] }) };
    const { id } = await ShopPatch.saveNew({ slug: 'new' }, { ...through(), create });
    expect(await prisma.shop.findUnique({ where: { id }, include })).toMatchObject({
      keeper,
      badges: [badge],
    });
  });
});

describe('extensions', () => {
  const shouting = ({ args, query }) =>
    query({ ...args, data: { ...args.data, name: args.data.name.toUpperCase() } });

  test("change the root's update and each create, and their computed fields are fresh", async () => {
    const client = prisma.$extends({
      query: { keeper: { update: shouting }, item: { create: shouting } },
      result: { keeper: { greeting: { needs: { name: true }, compute: ({ name }) => `Hi ${name}` } } },
    });
    const keeper = await client.keeper.findFirst();
    expect(keeper.greeting).toBe('Hi Ann');
    await KeeperPatch.save(keeper, { name: 'Cy' }, through(client));
    expect([keeper.name, keeper.greeting]).toEqual(['CY', 'Hi CY']);
    const shop = await load(client);
    await ShopPatch.save(shop, { items: [{ name: 'a' }, { name: 'b' }] }, through(client));
    expect(shop.items.map(({ name }) => name)).toEqual(['Green', 'Black', 'A', 'B']);
  });

  test('undo a write by throwing after it', async () => {
    const update = ({ args, query }) => query(args).then(() => Promise.reject(new Error('Audit failed.')));
    const client = prisma.$extends({ query: { shop: { update } } });
    await expect(ShopPatch.save(await load(), { motto: 'Iced' }, through(client))).rejects.toThrow(
      'Audit failed.',
    );
    expect((await load()).motto).toBe('Hot');
  });

  test('keep one of several rows from a write, which is reported at their list', async () => {
    const updateMany = ({ args, query }) => query({ ...args, where: { ...args.where, name: 'Green' } });
    const client = prisma.$extends({ query: { item: { updateMany } } });
    const items = ['1', '2'].map((id) => ({ id, price: 77 }));
    expect(await issuesOfAsync(ShopPatch.save(await load(), { items }, through(client)))).toEqual([
      'NOT_FOUND items',
    ]);
  });

  test.each(['findMany', 'updateMany'])('hide a row by narrowing %s', async (operation) => {
    const narrow = ({ args, query }) => query({ ...args, where: { ...args.where, name: 'Green' } });
    const client = prisma.$extends({ query: { item: { [operation]: narrow } } });
    const saving = ShopPatch.save(await load(), { items: [{ id: '2', price: 1 }] }, through(client));
    expect(await issuesOfAsync(saving)).toEqual(['NOT_FOUND items.0.id']);
  });

  test('may save in the transaction of the save that runs them', async () => {
    let inner;
    async function update({ args, query }) {
      await KeeperPatch.save(await inner.keeper.findUnique({ where }), { name: 'Told' }, through(inner));
      return query(args);
    }
    await prisma.$extends({ query: { shop: { update } } }).$transaction(async (transaction) => {
      inner = transaction;
      await ShopPatch.save(await load(inner), { motto: 'Iced' }, through(inner));
    });
    expect(await load()).toMatchObject({ motto: 'Iced', keeper: { name: 'Told' } });
  });
});

describe('update', () => {
  const { Trade, Regroup, Named } = transform(`
    type Shop { id: ID!  suppliers: [Shop!]!  buyers: [Shop!]!  plans: [Plan!]!  keeper: Keeper }
    type Plan { tier: String!  seats: Int! }
    type Keeper { id: ID!  name: String!  shops: [Shop!]! }
    input Trade @patch(of: "Shop", pick: ["id"]) {
      add: [ID!] @writes(field: "suppliers", op: ADD)
      remove: [ID!] @writes(field: "suppliers", op: REMOVE)
      buyerIds: [ID!] @writes(field: "buyers")
    }
    input Regroup @patch(of: "Keeper", pick: ["shops"], children: [
      { of: "Shop", pick: ["id", "plans"] }, { of: "Plan", key: ["tier"], allow: [UPDATE, MOVE] }
    ])
    input Named @patch(of: "Shop", pick: ["id"]) { keeperName: String @writes(field: "keeper", by: "name") }
  `).patches;
  const addShops = (...slugs) =>
    prisma.shop.createMany({ data: slugs.map((slug) => ({ slug, keeperId: 1 })) });
  const hiding = (model, filter) =>
    prisma.$extends({
      query: {
        [model]: { findMany: ({ args, query }) => query({ ...args, where: { AND: [args.where, filter] } }) },
      },
    });

  test('finds the root by an enum, a decimal, a bigint and a date, in their spellings', async () => {
    const conditions = {
      tier: 'FREE',
      fee: '10.50',
      visits: '7',
      opens: '2020-02-03',
      extra: null,
      best: null,
    };
    expect(await ShopPatch.update(conditions, { motto: 'Iced' }, through())).toEqual(await load(prisma, {}));
    expect((await load()).loud).toBe('ICED');
  });

  test.each([
    { tier: 'free' },
    { tier: '' },
    { fee: '1,5' },
    { visits: 1e30 },
    { opens: 'soon' },
    { slug: '\ud800' },
  ])('finds nothing by %j', async (conditions) => {
    expect(await issuesOfAsync(ShopPatch.update(conditions, {}, through()))).toEqual(['NOT_FOUND']);
  });

  test('finds a root by a to-one relation whose key the other row holds', async () => {
    await prisma.shop.update({ where, data: { bestId: 2 } });
    const { ItemPatch } = transform(
      'type Item { id: ID! name: String! } input ItemPatch @patch(of: "Item")',
    ).patches;
    expect(await ItemPatch.update({ bestOf: '1' }, { name: 'Best' }, through())).toMatchObject({
      id: 2,
      name: 'Best',
    });
  });

  test('does not find a root or a child that an extension hides', async () => {
    await addShops('rum', 'gin');
    const client = hiding('shop', { slug: 'gin' });
    expect(await issuesOfAsync(ShopPatch.update(where, {}, through(client)))).toEqual(['NOT_FOUND']);
    expect(await ShopPatch.update({ keeper: 1 }, {}, through(client))).toMatchObject({ slug: 'gin' });
    const editing = ShopPatch.update(
      where,
      { items: [{ id: '2', price: 1 }] },
      through(hiding('item', { id: 1 })),
    );
    expect(await issuesOfAsync(editing)).toEqual(['NOT_FOUND items.0.id']);
  });

  test('keeps links that an extension hides', async () => {
    await prisma.shop.update({ where, data: { badges: { connect: [{ id: 1 }, { id: 2 }] } } });
    await ShopPatch.update(where, { badges: [] }, through(hiding('badge', { id: 1 })));
    expect((await load()).badges).toEqual([{ id: 2 }]);
  });

  test('links each side of a self-relation as Prisma reads it', async () => {
    await addShops('rum', 'gin', 'ale');
    await Trade.update(where, { add: ['2', '3'], buyerIds: ['4'] }, through());
    await Trade.update(where, { remove: ['2'] }, through());
    expect(await load(prisma, { include: { suppliers: true, buyers: true } })).toMatchObject({
      suppliers: [{ id: 3 }],
      buyers: [{ id: 4 }],
    });
  });

  test('takes a name that no row could have for a missing link', async () => {
    expect(await issuesOfAsync(Named.update(where, { keeperName: 'A\0' }, through()))).toEqual([
      'NOT_FOUND keeperName',
    ]);
  });

  test('refuses a move that would change a primary key', async () => {
    await addShops('rum');
    const shops = [
      { id: '1', plans: [{ tier: 'FREE', _remove: true }] },
      { id: '2', plans: [{ tier: 'FREE' }] },
    ];
    await expect(Regroup.update(where, { shops }, through())).rejects.toThrow(
      'its parent is part of its primary key',
    );
    expect((await load()).plans).toHaveLength(1);
  });

  test('reports a duplicate at its field under an index name that does not mention it', async () => {
    await addShops('rum');
    const updating = ShopPatch.update(
      where,
      { motto: 'Iced', slug: 'rum' },
      through(prisma, { constraintIssues: true }),
    );
    expect(await issuesOfAsync(updating)).toEqual(['DUPLICATE_VALUE slug']);
  });
});

describe('statements', () => {
  const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
  async function verbs(shop, input) {
    log.length = 0;
    await ShopPatch.save(shop, input, through());
    return log.flatMap((statement) => /^(SELECT|INSERT|UPDATE|DELETE)/.exec(statement)?.[0] ?? []).join(' ');
  }

  test("are one for the root's columns, and still bring @updatedAt back", async () => {
    await KeeperPatch.save(await prisma.keeper.findUnique({ where: { id: 2 } }), { name: 'Di' }, through());
    const keeper = await prisma.keeper.findUnique({ where });
    log.length = 0;
    await KeeperPatch.save(keeper, { name: 'Cy' }, through());
    expect(log).toHaveLength(1);
    expect(keeper).toEqual(await prisma.keeper.findUnique({ where }));
  });

  test('follow the tables, not the rows', async () => {
    const shop = await load();
    expect(await verbs(shop, { items: times(300, (n) => ({ name: `${n}` })) })).toBe('SELECT INSERT');
    const each = (change) => ({ items: shop.items.map(({ id }) => ({ id: String(id), ...change })) });
    expect(await verbs(shop, each({ price: 1 }))).toBe('SELECT SELECT UPDATE SELECT');
    expect(await verbs(shop, each({ _remove: true }))).toBe('SELECT DELETE');
  });

  test('are one for links, which an extension on update sees all the same', async () => {
    expect(await verbs(await load(), { badges: ['1'] })).toBe('SELECT SELECT INSERT');
    const seen = [];
    const update = ({ args, query }) => seen.push(args.data) && query(args);
    await ShopPatch.save(
      await load(),
      { badges: ['1', '2'] },
      through(prisma.$extends({ query: { shop: { update } } })),
    );
    expect(seen).toEqual([{ badges: { connect: [{ id: 2 }] } }]);
  });

  test('are cut where one would have too many parameters', async () => {
    await database.exec(
      `insert into sales."Item" ("shopId", name, "updatedAt") select 1, n, now() from generate_series(1, 33000) n`,
    );
    const shop = await load(prisma, { select: { id: true, items: { select: { id: true } } } });
    const items = shop.items.map(({ id }) => ({
      id: String(id),
      ...(id === 1 ? { name: 'Last' } : { _remove: true }),
    }));
    await ShopPatch.save(shop, { items }, through());
    expect((await load()).items).toMatchObject([{ name: 'Last' }]);
  });
});

describe('options', () => {
  test('transactionOptions limit a save, which then leaves nothing', async () => {
    const update = ({ args, query }) =>
      new Promise((resolve) => setTimeout(resolve, 100)).then(() => query(args));
    const client = prisma.$extends({ query: { shop: { update } } });
    const options = through(client, { transactionOptions: { timeout: 20 } });
    await expect(ShopPatch.save(await load(), { motto: 'Iced' }, options)).rejects.toMatchObject({
      code: 'P2028',
    });
    expect((await load()).motto).toBe('Hot');
  });

  test.each([
    [
      { onRemove: { 'Shop.item': 'delete' } },
      'onRemove names "Shop.item", which is no relation in the models. Did you mean "Shop.items"?',
    ],
    [
      { onRemove: { 'Shop.items': 'drop' } },
      `onRemove of "Shop.items" must be 'delete' or 'detach', not "drop".`,
    ],
    [{ onremove: {} }, 'prismaAdapter has no option "onremove". Did you mean "onRemove"?'],
  ])('are checked at once: %j', (options, message) => {
    expect(() => through(prisma, options)).toThrow(new TypeError(message));
  });
});
