import type { Data } from '../../model/data.js';
import type { Client, Database } from './client.js';
import { inStatements, type Search, type Tuple, textOf } from './identity.js';
import type { Mapping } from './mapping.js';
import type { Column, Table } from './schema.js';

interface Dialect {
  quote(name: string): string;
  parameter(position: number): string;
  readonly schema?: string;
  /** What takes the lock: after the table's name, or at the end. */
  readonly hint?: string;
  readonly clause?: string;
}

const POSTGRES: Dialect = {
  quote: (name) => `"${name.replaceAll('"', '""')}"`,
  parameter: (position) => `$${position}`,
  schema: 'public',
  // Unlike FOR UPDATE, it lets other transactions check their foreign keys.
  clause: 'FOR NO KEY UPDATE',
};

/** SQLite has one writer at a time, and no row locks. */
const DIALECTS: Readonly<Record<string, Dialect>> = {
  postgresql: POSTGRES,
  postgres: POSTGRES,
  cockroachdb: POSTGRES,
  mysql: { quote: (name) => `\`${name.replaceAll('`', '``')}\``, parameter: () => '?', clause: 'FOR UPDATE' },
  sqlserver: {
    quote: (name) => `[${name.replaceAll(']', ']]')}]`,
    parameter: (position) => `@P${position}`,
    schema: 'dbo',
    hint: 'WITH (UPDLOCK, ROWLOCK)',
  },
};

/**
 * Locks rows, which Prisma's model API cannot, and gives them by position; `undefined` for a database without
 * row locks. The locking query reads the values itself, as under REPEATABLE READ another would see old ones.
 */
export async function lockEach(
  client: Client,
  mapping: Mapping,
  { model, fields, tuples, select }: Search,
): Promise<(Data | undefined)[] | undefined> {
  const dialect = DIALECTS[mapping.database.provider];
  if (!dialect) return undefined;
  const { quote, parameter, hint = '', clause = '' } = dialect;
  const table = mapping.table(model);
  const columnOf = (field: string): Column => {
    const column = table.columns.get(field);
    if (column) return column;
    throw new TypeError(
      `The Prisma model ${model} has no field "${field}". Correct its key in prismaAdapter.`,
    );
  };
  const from = tableName(mapping.database, table);
  const keyColumns = fields.map(columnOf);
  const key = keyColumns.map(({ name }) => quote(name));
  const read = [...new Set([...fields, ...Object.keys(select ?? {})])].map(
    (field) => [field, columnOf(field)] as const,
  );
  const list = read.map(([, { name }]) => quote(name)).join(', ');

  const found = new Map<string, Data>();
  // Sorted, so that the order also holds from one statement to the next.
  for (const batch of inStatements(mapping, tuples.toSorted(compare), fields.length)) {
    const values: unknown[] = [];
    const bind = (tuple: Tuple, index: number): string =>
      parameter(values.push(keyColumns[index]?.spellings?.get(tuple[index] as string) ?? tuple[index]));
    const where =
      key.length === 1
        ? `${key[0]} IN (${batch.map((tuple) => bind(tuple, 0)).join(',')})`
        : batch
            .map((tuple) => key.map((name, at) => `${name} = ${bind(tuple, at)}`).join(' AND '))
            .join(' OR ');
    const sql = `SELECT ${list} FROM ${from} ${hint} WHERE ${where} ORDER BY ${key.join(', ')} ${clause}`;
    for (const raw of await client.$queryRawUnsafe(sql, ...values)) {
      const row: Data = {};
      for (const [field, column] of read) row[field] = fromRaw(column, raw[column.name]);
      found.set(textOf(fields.map((field) => row[field])), row);
    }
  }
  return tuples.map((tuple) => found.get(textOf(tuple)));
}

/** A table as Prisma's own statements name it. */
export function tableName(database: Database, table: Table): string {
  const { quote, schema: standard } = DIALECTS[database.provider] as Dialect;
  const schema = table.schema ?? database.schema ?? standard;
  return schema ? `${quote(schema)}.${quote(table.name)}` : quote(table.name);
}

/** A raw value as the model API gives it, as far as their texts would differ. */
function fromRaw({ type, spellings }: Column, value: unknown): unknown {
  if (value === null) return null;
  if (type === 'Boolean') return Boolean(Number(value));
  // MySQL gives text with a binary collation as bytes.
  const plain = type !== 'Bytes' && value instanceof Uint8Array ? new TextDecoder().decode(value) : value;
  for (const [name, spelling] of spellings ?? []) if (spelling === plain) return name;
  return plain;
}

function compare(a: Tuple, b: Tuple): number {
  for (let index = 0; index < a.length; index++) {
    const [left, right] = [a[index] as string, b[index] as string];
    if (left < right) return -1;
    if (left > right) return 1;
  }
  return 0;
}
