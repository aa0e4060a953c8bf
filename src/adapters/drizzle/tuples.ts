import { type Column, type SQL, sql } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { distinctBy } from '../saving/work.js';
import type { Dialect } from './database.js';
import { columnOf, type Fields, type TableInfo } from './tables.js';
import { toParameter } from './values.js';

/** The values of some fields that together name a row. */
export type Tuple = readonly unknown[];

/** SQLite takes 32,766, and the others more. */
const MAX_PARAMETERS = 30_000;

export function pick(entity: object, fields: Fields): Tuple {
  return fields.map((field) => (entity as Data)[field]);
}

/** Never with an `undefined` in it, for which Drizzle would leave a condition or a column out. */
export function tupleOf(table: TableInfo, fields: Fields, entity: object): Tuple {
  const missing = fields.find((field) => (entity as Data)[field] === undefined);
  if (missing === undefined) return pick(entity, fields);
  throw new TypeError(
    `This row of "${table.name}" has no "${missing}", which is part of a key. Load it with that column.`,
  );
}

export function named(fields: Fields, values: Tuple): Data {
  return Object.fromEntries(fields.map((field, index) => [field, values[index]]));
}

export function textOf(tuple: Tuple): string {
  return JSON.stringify(tuple.map((value) => keyText(value) ?? value));
}

export function distinct(tuples: readonly Tuple[]): Tuple[] {
  return distinctBy(tuples, textOf);
}

export function selecting(
  table: TableInfo,
  fields: Iterable<string> = table.columns.keys(),
): Record<string, Column> {
  return Object.fromEntries(Array.from(fields, (field) => [field, columnOf(table, field)]));
}

/** Cuts rows of `width` parameters into runs that one statement can take. */
export function inStatements<Item>(
  items: readonly Item[],
  width: number,
  most = MAX_PARAMETERS,
): Iterable<Item[]> {
  return inBatches(items, Math.min(most, Math.floor(MAX_PARAMETERS / width)));
}

/** The same for the keys of `among`. It leaves room for a second list, and PostgreSQL nests composite keys. */
export function inLists<Item>(items: readonly Item[], width: number): Iterable<Item[]> {
  return inBatches(items, width === 1 ? 10_000 : 1000);
}

/** The condition that some fields are one of these tuples, of which there must be one at least. */
export function among(dialect: Dialect, table: TableInfo, fields: Fields, tuples: readonly Tuple[]): SQL {
  const [first] = tuples as [Tuple];
  // The rows of one parent share its key, and a list of single values is far quicker to plan than one of tuples.
  const varying = [...fields.keys()].filter((at) => tuples.some((tuple) => tuple[at] !== first[at]));
  const columnAt = (at: number): Column => columnOf(table, fields[at] as string);
  const conditions = [...fields.keys()]
    .filter((at) => !varying.includes(at))
    .map((at) => sql`${columnAt(at)} = ${sql.param(first[at], columnAt(at))}`);
  if (varying.length > 0) {
    const columns = varying.map(columnAt);
    const rows = tuples.map((tuple) =>
      varying.map((at, index) => toParameter(columns[index] as Column, tuple[at])),
    );
    conditions.push(inRows(dialect, columns, rows));
  }
  return sql.join(conditions, sql` and `);
}

function inRows(dialect: Dialect, columns: readonly Column[], rows: readonly unknown[][]): SQL {
  if (columns.length === 1) return sql`${columns[0]} in ${rows.map(([value]) => value)}`;
  // SQLite only searches an index for a subquery.
  return dialect === 'sqlite'
    ? sql`${columns} in (select * from (values ${sql.join(
        rows.map((row) => sql`${row}`),
        sql`, `,
      )}))`
    : sql`${columns} in ${rows}`;
}
