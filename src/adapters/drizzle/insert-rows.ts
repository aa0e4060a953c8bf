import { type Column, is, SQL, sql } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Session } from './session.js';
import { columnOf, keyOf, type TableInfo } from './tables.js';
import { inStatements, pick, selecting } from './tuples.js';
import { toColumn } from './values.js';

/** Inserts rows of one table, and gives each as it was stored. */
export async function insertRows(
  session: Session,
  table: TableInfo,
  rows: readonly Data[],
): Promise<(Data | undefined)[]> {
  const stored = new Map<Data, Data | undefined>();
  const isKeyed = (row: Data): boolean => table.key.every((field) => row[field] != null);
  const [keyed, unkeyed] = [rows.filter(isKeyed), rows.filter((row) => !isKeyed(row))];
  // Given keys go first, so that a generated one does not take theirs. MySQL's are only in sequence when alone.
  for (const group of session.dialect === 'mysql' ? [keyed, unkeyed] : [[...keyed, ...unkeyed]])
    for (const batch of inStatements(group, table.columns.size)) {
      const found =
        session.dialect === 'mysql'
          ? await insertAndRead(session, table, batch)
          : await session.db.insert(table.table).values(batch).returning(selecting(table));
      // If a trigger skipped some, the rest cannot be told apart.
      if (found.length === batch.length)
        for (const [index, row] of batch.entries()) stored.set(row, found[index]);
    }
  return rows.map((row) => stored.get(row));
}

/** MySQL returns no rows, so their keys must be known to read them back. */
async function insertAndRead(
  session: Session,
  table: TableInfo,
  rows: Data[],
): Promise<(Data | undefined)[]> {
  const fields = keyOf(table);
  const counter = fields.find((field) => isCounter(columnOf(table, field)) && rows[0]?.[field] == null);
  for (const field of fields)
    if (field !== counter) await fillKey(session, field, columnOf(table, field), rows);
  await session.db.insert(table.table).values(rows);
  if (counter) {
    const counts = { first: sql`cast(last_insert_id() as char)`, step: sql`@@auto_increment_increment` };
    const [{ first, step }] = (await session.run(session.db.select(counts).from(sql`dual`), 'plain')) as [
      Data,
    ];
    for (const [index, row] of rows.entries())
      row[counter] = toColumn(columnOf(table, counter), BigInt(String(first)) + BigInt(index * Number(step)));
  }
  return session.findEach({ table, fields, tuples: rows.map((row) => pick(row, fields)), reading: 'plain' });
}

export function isCounter(column: Column): boolean {
  return (column as { autoIncrement?: boolean }).autoIncrement === true;
}

/** Gives a key column its default ahead of the insert. One that is SQL, such as `uuid()`, is selected. */
async function fillKey(
  session: Session,
  field: string,
  column: Column,
  rows: readonly Data[],
): Promise<void> {
  for (const row of rows) row[field] ??= column.defaultFn?.() ?? column.default;
  const open = rows.filter((row) => is(row[field], SQL));
  for (const batch of inStatements(open, 1, 1000)) {
    const selects = batch.map(
      (row, index) => sql`select ${sql.raw(String(index))} as n, ${row[field]} as made`,
    );
    const source = sql`(${sql.join(selects, sql` union all `)}) as patch_keys order by n`;
    const made = await session.run(
      session.db.select({ key: sql`made`.mapWith(column) }).from(source),
      'plain',
    );
    for (const [index, row] of batch.entries()) row[field] = made[index]?.key;
  }
}
