import type { Data } from '../../model/data.js';
import type { Client } from './client.js';
import { inStatements, type Search, type Tuple, textOf } from './identity.js';
import type { Mapping } from './mapping.js';
import type { Column } from './schema.js';
import { columnsOf, fromRaw, hasRowLocks, Sql } from './sql.js';

/**
 * Locks rows, which Prisma's model API cannot, and gives them by position; `undefined` for a database without
 * row locks. The locking query reads the values itself, as under REPEATABLE READ another would see old ones.
 * No extension hides a row from it.
 */
export async function lockEach(
  client: Client,
  mapping: Mapping,
  { model, fields, tuples, select }: Search,
  { isOnlyRead = false } = {},
): Promise<(Data | undefined)[] | undefined> {
  if (!hasRowLocks(mapping.database)) return undefined;
  const table = mapping.table(model);
  const key = columnsOf(table, fields);
  const read = [...new Set([...fields, ...Object.keys(select ?? {})])];
  const columns = columnsOf(table, read);

  const found = new Map<string, Data>();
  // Sorted, so that the order also holds from one statement to the next.
  for (const batch of inStatements(mapping, tuples.toSorted(compare), fields.length)) {
    const sql = new Sql(mapping.database);
    const { hint = '', clause = '' } = isOnlyRead ? {} : sql.dialect;
    const list = (some: readonly Column[]): string => some.map((each) => sql.column(each, 't')).join(', ');
    const text = `SELECT ${list(columns)} FROM ${sql.table(table)} t ${hint} WHERE ${sql.among(key, 't', batch)} ORDER BY ${list(key)} ${clause}`;
    for (const raw of await client.$queryRawUnsafe(text, ...sql.values)) {
      const row: Data = {};
      for (const [at, column] of columns.entries())
        row[read[at] as string] = fromRaw(column, raw[column.name]);
      found.set(textOf(fields.map((field) => row[field])), row);
    }
  }
  return tuples.map((tuple) => found.get(textOf(tuple)));
}

function compare(a: Tuple, b: Tuple): number {
  for (let index = 0; index < a.length; index++) {
    const [left, right] = [a[index] as string, b[index] as string];
    if (left < right) return -1;
    if (left > right) return 1;
  }
  return 0;
}
