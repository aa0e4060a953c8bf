import { sql } from 'drizzle-orm';
import { patch, transform } from 'graphql-patch';
import { drizzleAdapter } from 'graphql-patch/drizzle';
import { connect, isV2 } from './databases.js';
import { COLUMNS } from './store.js';

const typeDefs = `
  scalar JSON
  scalar DateTime
  type Shop { id: ID!  name: String!  motto: String  stamp: DateTime!  items: [Item!]!  badges: [Badge!]!  keeperId: ID }
  type Item { id: ID!  title: String!  cents: Int  doubled: Int  price: String  words: [String!]  extra: JSON  soldAt: DateTime  note: String }
  type Badge { id: ID!  name: String! }
  type Award { badgeId: ID!  reason: String }
  extend type Shop { awards: [Award!]!  sales: [Item!]!  honours: [Badge!]! }

  input Links @patch(of: "Shop", pick: ["name"]) {
    add: [ID!] @writes(field: "badges", op: ADD)
    remove: [ID!] @writes(field: "badges", op: REMOVE)
  }
`;
const allow = ['CREATE', 'UPDATE', 'UPSERT', 'REMOVE'];
const linked = [{ of: 'Badge', mode: 'LINK' }];

export const { patches } = transform(typeDefs, {
  inputs: {
    Edit: patch('Shop', {
      pick: ['name', 'motto', 'keeperId', 'items', 'badges'],
      children: [{ of: 'Item', allow }, ...linked],
    }),
    Stamped: patch('Shop', { pick: ['name', 'stamp'], version: 'stamp' }),
    Awards: patch('Shop', { pick: ['awards'], children: [{ of: 'Award', key: ['badgeId'], allow }] }),
    Honours: patch('Shop', { pick: ['honours'], children: linked }),
    Sales: patch('Shop', { pick: ['sales'], children: [{ of: 'Item', allow }] }),
  },
});

const SQL_TYPES = {
  sqlite: { id: 'integer primary key', time: 'integer', json: 'text', price: 'numeric' },
  postgres: {
    id: 'integer generated always as identity primary key',
    time: 'timestamp(0)',
    json: 'jsonb',
    price: 'numeric(6, 2)',
  },
  mariadb: {
    id: 'integer auto_increment primary key',
    time: 'datetime',
    json: 'json',
    price: 'decimal(6, 2)',
  },
};

/** Tables with all that Drizzle does for a column, named by its casing, and in a schema of their own on PostgreSQL. */
export function shopStore(driver) {
  const { dialect } = driver;
  const core = COLUMNS[dialect];
  const { integer, text, json, customType, primaryKey } = core;
  const isPostgres = dialect === 'postgres';
  const cased = isV2 ? core.snakeCase : { table: core.table, schema: core.pgSchema };
  const table = isPostgres ? cased.schema('mall').table : cased.table;
  const id = () => (isPostgres ? integer().primaryKey().generatedAlwaysAsIdentity() : core.id());
  const time = {
    sqlite: () => integer({ mode: 'timestamp' }),
    postgres: () => core.timestamp({ precision: 0 }),
    mariadb: () => core.datetime(),
  }[dialect];
  const words = customType({
    dataType: () => 'text',
    toDriver: (list) => list.join(),
    fromDriver: (held) => held.split(','),
  });
  let serial = 0;
  const tables = {
    shop: table('shop', {
      id: id(),
      name: text().notNull(),
      motto: text().default('Open'),
      stamp: time()
        .notNull()
        .$defaultFn(() => new Date(0)),
      keeperId: integer(),
      editCount: integer()
        .notNull()
        .default(1)
        .$onUpdate(() => sql`edit_count + 1`),
    }),
    item: table('item', {
      id: id(),
      shopId: integer().notNull(),
      title: text().notNull(),
      cents: integer(),
      doubled: integer().generatedAlwaysAs(sql`cents * 2`),
      price: dialect === 'mariadb' ? core.decimal() : core.numeric(),
      words: words(),
      extra: json(),
      soldAt: time(),
      note: text().$defaultFn(() => 'None'),
      lastAction: text()
        .$defaultFn(() => 'made')
        .$onUpdate(() => 'edited'),
      editCount: integer()
        .notNull()
        .default(1)
        .$onUpdate(() => sql`edit_count + 1`),
    }),
    badge: table('badge', {
      id: integer().primaryKey(),
      name: text().notNull(),
      code: integer().$onUpdate(() => ++serial),
    }),
    award: table(
      'award',
      { shopId: integer().notNull(), badgeId: integer().notNull(), reason: text() },
      (columns) => [primaryKey({ columns: [columns.shopId, columns.badgeId] })],
    ),
  };
  const types = SQL_TYPES[dialect];
  const name = (each) => (isPostgres ? `mall.${each}` : each);
  const definitions = {
    shop: `id ${types.id}, name varchar(20) not null unique, motto varchar(20) default 'Open', stamp ${types.time} not null, keeper_id integer, edit_count integer not null default 1`,
    item: `id ${types.id}, shop_id integer not null, title varchar(20) not null, cents integer, doubled integer generated always as (cents * 2) stored, price ${types.price},
      words text, extra ${types.json}, sold_at ${types.time}, note text, last_action text, edit_count integer not null default 1`,
    badge: 'id integer primary key, name text not null, code integer',
    award:
      'shop_id integer not null, badge_id integer not null, reason text, primary key (shop_id, badge_id)',
  };
  const log = [];
  const open = (relations) =>
    connect(driver, tables, {
      ...relations,
      ...(!isV2 && { casing: 'snake_case' }),
      logger: { logQuery: (query) => log.push(query) },
    });
  const links = [
    ['item', 'shopId', 'shop', 'shop', 'items'],
    ['shop', 'keeperId', 'keeper', 'badge'],
  ];
  const db = open({
    links,
    joins: [['shop', 'badges', 'badge', 'award', 'shopId', 'badgeId']],
    more: (r) => ({
      shop: { sales: r.many.item({ from: r.shop.id, to: r.item.shopId, where: { note: 'Sale' } }) },
    }),
  });
  const awards = [
    ['award', 'shopId', 'shop', 'shop', 'awards'],
    ['award', 'badgeId', 'badge', 'badge'],
  ];
  const adapterOf = (on, options) =>
    drizzleAdapter(on, { tables: { Shop: tables.shop, Badge: tables.badge }, ...options });

  async function reset() {
    if (isPostgres) await driver.sql('create schema if not exists mall');
    for (const [each, columns] of Object.entries(definitions)) {
      await driver.sql(`drop table if exists ${name(each)}`);
      await driver.sql(`create table ${name(each)} (${columns})`);
    }
    await db.insert(tables.shop).values([{ name: 'Ours' }, { name: 'Theirs' }]);
    await db
      .insert(tables.item)
      .values([1, 1, 1, 2].map((shopId, n) => ({ shopId, title: `Item ${n + 1}`, cents: n })));
    await db.insert(tables.badge).values([1, 2, 3].map((n) => ({ id: n, name: `Badge ${n}` })));
    await db.insert(tables.award).values({ shopId: 1, badgeId: 1, reason: 'First' });
    log.length = 0;
  }
  return {
    ...driver,
    tables,
    db,
    withAwards: open({ links: awards }),
    adapterOf,
    adapter: adapterOf(db),
    log,
    reset,
  };
}
