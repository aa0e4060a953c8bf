import { and, is, SQL, sql } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import { equal } from '../../runtime/entity/equal.js';
import { groupBy } from '../saving/work.js';
import type { Query } from './database.js';
import type { Session } from './session.js';
import { columnOf, type Fields, type TableInfo } from './tables.js';
import { among, inLists, inStatements, type Tuple } from './tuples.js';

interface Edit {
  readonly key: Tuple;
  /** `undefined` keeps a column as it is, also one with `$onUpdate`. */
  readonly data: Data;
}

type Statement = readonly [update: Query, where: SQL | undefined];

/** A CASE is searched anew for each row, so a longer one costs more than another statement. */
const MAX_CASES = 1000;

/** The statements that give each of many rows its own values. One row gets the UPDATE that you would write. */
export function* updateStatements(
  session: Session,
  table: TableInfo,
  all: readonly Edit[],
  guard?: SQL,
): Generator<Query> {
  const automatic = [...table.columns].filter(([, column]) => column.onUpdateFn);
  // Drizzle would call `$onUpdate` once for the statement. SQL it can have, as that is evaluated for each row.
  for (const { data } of all.length > 1 ? all : [])
    for (const [field, column] of automatic) {
      const value = field in data ? undefined : column.onUpdateFn?.();
      if (value !== undefined && !is(value, SQL)) data[field] = value;
    }
  for (const edits of groupBy(all, ({ data }) => automatic.map(([field]) => field in data).join()).values()) {
    const fields = [...new Set(edits.flatMap(({ data }) => Object.keys(data)))];
    const [{ data: first }] = edits as [Edit];
    const varying = fields.filter((field) => edits.some(({ data }) => !equal(data[field], first[field])));
    const shared = Object.fromEntries(
      fields.map((field) => [
        field,
        first[field] === undefined ? sql`${columnOf(table, field)}` : first[field],
      ]),
    );
    const width = (table.key.length + 1) * (varying.length + 1);
    const isJoined = session.dialect === 'postgres' && varying.length > 0;
    const batches =
      varying.length === 0
        ? inLists(edits, table.key.length)
        : inStatements(edits, width, isJoined ? undefined : MAX_CASES);
    for (const batch of batches) {
      const [update, where] = (isJoined ? fromValues : byCase)(session, table, batch, shared, varying);
      yield update.where(and(where, guard) as SQL);
    }
  }
}

function byCase(
  { db, dialect }: Session,
  table: TableInfo,
  edits: readonly Edit[],
  shared: Data,
  varying: Fields,
): Statement {
  const set = { ...shared };
  for (const field of varying) {
    const column = columnOf(table, field);
    const cases = edits
      .filter(({ data }) => data[field] !== undefined)
      .map(
        ({ key, data }) =>
          sql`when ${among(dialect, table, table.key, [key])} then ${sql.param(data[field], column)} `,
      );
    set[field] = cases.length > 0 ? sql`case ${sql.join(cases)}else ${column} end` : sql`${column}`;
  }
  const keys = edits.map(({ key }) => key);
  return [db.update(table.table).set(set), among(dialect, table, table.key, keys)];
}

function fromValues(
  { db }: Session,
  table: TableInfo,
  edits: readonly Edit[],
  shared: Data,
  varying: Fields,
): Statement {
  const columns = [...table.key, ...varying].map((field) => columnOf(table, field));
  const partial = varying.filter((field) => edits.some(({ data }) => data[field] === undefined));
  // A first row of nulls gives the parameters their columns' types, which a cast could only name, and would cut to.
  const types = [
    ...columns.map((column) => sql`(select ${column} from ${table.table} where false)`),
    ...partial.map(() => sql`false`),
  ];
  const rows = edits.map(({ key, data }) => [
    ...[...key, ...varying.map((field) => data[field] ?? null)].map((value, index) =>
      sql.param(value, columns[index]),
    ),
    ...partial.map((field) => sql.raw(String(data[field] !== undefined))),
  ]);
  const cell = (index: number): SQL => sql.raw(`patch_values.column${index + 1}`);
  const set = { ...shared };
  for (const [index, field] of varying.entries()) {
    const value = cell(table.key.length + index);
    set[field] = partial.includes(field)
      ? sql`case when ${cell(columns.length + partial.indexOf(field))} then ${value} else ${columnOf(table, field)} end`
      : value;
  }
  const values = sql.join(
    [types, ...rows].map((row) => sql`${row}`),
    sql`, `,
  );
  return [
    db.update(table.table).set(set).from(sql`(values ${values}) as patch_values`),
    and(...table.key.map((_, index) => sql`${columns[index]} = ${cell(index)}`)),
  ];
}
