import type { Database } from './client.js';
import type { Tuple } from './identity.js';
import type { Column, Table } from './schema.js';

interface Dialect {
  quote(name: string): string;
  parameter(position: number): string;
  readonly schema?: string;
  /** What takes a lock: after the table's name, or at the end. */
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

export function hasRowLocks({ provider }: Database): boolean {
  return provider in DIALECTS;
}

/** The parts and parameters of one raw statement, for a database with row locks. Ask for them in the order of its text. */
export class Sql {
  readonly values: unknown[] = [];
  readonly dialect: Dialect;

  constructor(private readonly database: Database) {
    this.dialect = DIALECTS[database.provider] as Dialect;
  }

  /** As Prisma's own statements name it. */
  table({ name, schema: own }: Pick<Table, 'name' | 'schema'>): string {
    const { quote, schema: standard } = this.dialect;
    const schema = own ?? this.database.schema ?? standard;
    return schema ? `${quote(schema)}.${quote(name)}` : quote(name);
  }

  column({ name }: Pick<Column, 'name'>, alias: string): string {
    return `${alias}.${this.dialect.quote(name)}`;
  }

  among(columns: readonly Column[], alias: string, tuples: readonly Tuple[]): string {
    const [first, second] = columns as [Column, Column?];
    if (!second && tuples[0]?.[0] !== null)
      return `${this.column(first, alias)} IN (${tuples.map(([value]) => this.bind(first, value)).join(',')})`;
    const equals = (column: Column, value: unknown): string =>
      `${this.column(column, alias)} ${value === null ? 'IS NULL' : `= ${this.bind(column, value)}`}`;
    return `(${tuples.map((tuple) => columns.map((column, at) => equals(column, tuple[at])).join(' AND ')).join(' OR ')})`;
  }

  private bind({ spellings }: Column, value: unknown): string {
    return this.dialect.parameter(this.values.push(spellings?.get(value as string) ?? value));
  }
}

export function columnsOf({ model, columns }: Table, fields: readonly string[]): Column[] {
  return fields.map((field) => {
    const column = columns.get(field);
    if (column) return column;
    throw new TypeError(
      `The Prisma model ${model} has no field "${field}". Correct its key in prismaAdapter.`,
    );
  });
}

/** A raw value as the model API gives it. JSON is left as the driver has it. */
export function fromRaw({ type, spellings }: Column, value: unknown): unknown {
  if (value === null) return null;
  if (type === 'Boolean') return Boolean(Number(value));
  if (type === 'Int') return Number(value);
  if (type === 'BigInt') return BigInt(value as number);
  // MySQL gives text with a binary collation as bytes.
  const plain = type !== 'Bytes' && value instanceof Uint8Array ? new TextDecoder().decode(value) : value;
  for (const [name, spelling] of spellings ?? []) if (spelling === plain) return name;
  return plain;
}
