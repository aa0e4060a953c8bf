import type { Client } from './client.js';
import type { Mapping } from './mapping.js';
import type { Table } from './schema.js';
import { Sql } from './sql.js';

const HAS_SIDE_EFFECTS = `SELECT relkind <> 'r' OR relhasrules
  OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal)
  OR EXISTS (SELECT FROM pg_attribute WHERE attrelid = c.oid AND attgenerated <> '') AS answer
  FROM pg_class c WHERE c.oid = to_regclass($1)`;

const answers = new WeakMap<Table, boolean>();

/**
 * Whether an UPDATE may change columns that it does not name, through a trigger or a generated column, of which
 * a Prisma schema says nothing. PostgreSQL is asked once for each table. Of other databases we assume so.
 */
export async function hasSideEffects(client: Client, mapping: Mapping, model: string): Promise<boolean> {
  const { database } = mapping;
  if (database.provider !== 'postgresql') return true;
  const table = mapping.table(model);
  if (!answers.has(table)) {
    const [found] = await client.$queryRawUnsafe(HAS_SIDE_EFFECTS, new Sql(database).table(table));
    answers.set(table, found?.answer !== false);
  }
  return answers.get(table) as boolean;
}
