import { type EntityManager, type EntityMetadata, LockMode } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { nameOf } from './majors.js';
import { isPostgres } from './mapping.js';
import { type Key, select, type Table, whereKeyIn } from './select.js';

/** What is used of the SQL drivers, whose types are in a package that differs between 6 and 7. */
interface SqlDriver {
  createQueryBuilder(name: string, ctx: unknown, connection: 'write', convertCustomTypes: false): Query;
  execute(sql: string, params: unknown, method: 'all', ctx: unknown): Promise<Data[]>;
  mapResult(row: Data, meta: EntityMetadata): Data;
}

interface Query {
  readonly alias: string;
  withSchema(schema: string | undefined): Query;
  select(fields: string[]): Query;
  where(where: Data): Query;
  orderBy(order: Data): Query;
  /** In 6, only `_sql` has the placeholders that `execute` takes. */
  toQuery(): { sql: string; _sql?: { sql: string }; params: readonly unknown[] };
}

type Statement = readonly [sql: string, params: readonly unknown[]];

const ONE_KEY = ' in (?)';

/** Statements for one plain key, by schema and fields. Building one costs more than running it. */
const statements = new WeakMap<EntityMetadata, Map<string, string>>();

/** Selects the rows with these keys that meet `filter`, and locks them in the order of their keys. */
export async function selectLocking(
  em: EntityManager,
  table: Table,
  keys: readonly Key[],
  fields: string[],
  filter?: Data,
): Promise<Data[]> {
  const { meta, schema = em.config.get('schema') } = table;
  const isPlain = !filter && keys.every((key) => key.length === 1 && typeof key[0] !== 'object');
  const inFull = (): Promise<Data[]> =>
    lockWhere(em, table, { $and: [whereKeyIn(meta, keys), filter ?? {}] }, fields);
  if (!isPlain || !isPostgres(em)) return inFull();

  const known = statements.get(meta) ?? new Map<string, string>();
  const name = JSON.stringify([schema, fields]);
  if (!known.has(name)) {
    const [sql, params] = build(em, table, whereKeyIn(meta, keys.slice(0, 1)), fields);
    if (params.length === 1 && sql.split(ONE_KEY).length === 2) statements.set(meta, known.set(name, sql));
  }
  const repeated = known.get(name)?.replace(ONE_KEY, ` in (?${', ?'.repeat(keys.length - 1)})`);
  return repeated ? execute(em, meta, [repeated, keys.flat()]) : inFull();
}

/** The same for the rows that meet a condition. */
export function lockWhere(
  em: EntityManager,
  table: Table,
  where: Data,
  fields: string[] = table.meta.primaryKeys,
): Promise<Data[]> {
  if (isPostgres(em)) return execute(em, table.meta, build(em, table, where, fields));
  const lockMode = em.getTransactionContext() && LockMode.PESSIMISTIC_WRITE;
  return select(em, table, where, fields, { orderBy: byKey(table.meta), lockMode });
}

function byKey(meta: EntityMetadata): Data {
  return Object.fromEntries(meta.primaryKeys.map((name) => [name, 'asc']));
}

function build(em: EntityManager, table: Table, where: Data, fields: string[]): Statement {
  const { meta, schema = em.config.get('schema') } = table;
  const driver = em.getDriver() as unknown as SqlDriver;
  const query = driver.createQueryBuilder(nameOf(em, meta), em.getTransactionContext(), 'write', false);
  query
    .withSchema(schema === '*' ? undefined : schema)
    .select(fields)
    .where(where)
    .orderBy(byKey(meta));
  const { sql, _sql, params } = query.toQuery();
  // MikroORM only knows FOR UPDATE, for which other writers' foreign key checks would wait.
  return [
    `${_sql?.sql ?? sql} for no key update of ${em.getPlatform().quoteIdentifier(query.alias)}`,
    params,
  ];
}

async function execute(em: EntityManager, meta: EntityMetadata, [sql, params]: Statement): Promise<Data[]> {
  const driver = em.getDriver() as unknown as SqlDriver;
  const rows = await driver.execute(sql, params, 'all', em.getTransactionContext());
  return rows.map((row) => driver.mapResult(row, meta));
}
