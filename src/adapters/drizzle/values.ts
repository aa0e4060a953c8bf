import { type Column, sql } from 'drizzle-orm';
import { isData } from '../../model/data.js';
import { type KeyType, parseKey } from '../saving/keys.js';
import { isSameInstant, isSameNumber } from '../saving/spellings.js';
import { tickFor } from '../saving/time-versions.js';

type Kind = 'integer' | 'decimal' | 'uuid' | 'text' | 'boolean' | 'time' | 'bytes' | 'document' | 'other';

interface ColumnType {
  /** What the database has, whatever a custom type makes of it. */
  readonly kind: Kind;
  /** What the property holds: `number`, `bigint`, `string`, `date`, `custom`… */
  readonly held: string;
  readonly sqlType: string;
}

const TEXT = /^((tiny|medium|long|ci)?text|(var)?char|character)\b/;
const KINDS: readonly (readonly [Kind, RegExp])[] = [
  ['integer', /^((tiny|small|medium|big)?(int|serial)|integer|int[248])\b/],
  ['decimal', /^(numeric|decimal|real|double|float)\b/],
  ['uuid', /^uuid$/],
  ['text', TEXT],
  ['time', /^(timestamp|timestamptz|datetime|date)\b/],
];
const TIME = /^(\d{4}-\d\d-\d\d)([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;

const types = new WeakMap<Column, ColumnType>();

function typeOf(column: Column): ColumnType {
  let type = types.get(column);
  if (type) return type;
  const sqlType = column.getSQLType().toLowerCase();
  // The 1.0 line says `object date` and `number int32` where 0.45 says `date` and `number`.
  const held = column.dataType.replace(/^object /, '').split(' ')[0] as string;
  const isList = held === 'array' || Boolean((column as { dimensions?: number }).dimensions);
  const byHeld = { json: 'document', boolean: 'boolean', date: 'time', buffer: 'bytes' }[held] as
    | Kind
    | undefined;
  const bySql = column.columnType.includes('Enum')
    ? 'text'
    : KINDS.find(([, pattern]) => pattern.test(sqlType))?.[0];
  type = {
    kind: isList ? 'document' : (byHeld ?? bySql ?? (held === 'bigint' ? 'integer' : 'other')),
    held,
    sqlType,
  };
  types.set(column, type);
  return type;
}

export function keyTypeOf(column: Column): KeyType {
  const { kind, held } = typeOf(column);
  return held === 'custom' ? 'other' : keyTypeAs(column, kind, held);
}

function keyTypeAs(column: Column, kind: Kind, held: string): KeyType {
  if (kind !== 'integer') return kind === 'uuid' ? 'uuid' : 'other';
  if (held !== 'number') return held === 'bigint' ? 'bigint' : 'bigint-text';
  return /^Pg(Small)?(Int|Integer|Serial)$/.test(column.columnType) ? 'int32' : 'number';
}

export function isComparable(column: Column): boolean {
  return typeOf(column).kind !== 'document';
}

/** A value to compare a column with. `undefined` if no row could have it: a database would fail on it, or guess. */
export function toCondition(column: Column, value: unknown): unknown {
  const { held } = typeOf(column);
  if (held !== 'custom') return parse(column, held, value);
  try {
    const sent = column.mapToDriverValue(value);
    return typeof sent === 'object' || parse(column, 'string', sent) !== undefined ? value : undefined;
  } catch {
    return undefined;
  }
}

function parse(column: Column, held: string, value: unknown): unknown {
  const { kind, sqlType } = typeOf(column);
  if (kind === 'boolean') return typeof value === 'boolean' ? value : undefined;
  if (kind === 'time') return isTime(value) ? toColumn(column, value) : undefined;
  if (kind === 'bytes') return value instanceof Uint8Array ? Buffer.from(value) : undefined;
  const text = String(value);
  if (value == null || text.includes('\0')) return undefined;
  if (kind === 'other' || kind === 'document') return value;
  if (typeof value === 'boolean' || value instanceof Date || value instanceof Uint8Array) return undefined;
  if (kind === 'text')
    return column.enumValues?.length && !column.enumValues.includes(text) ? undefined : text;
  if (kind === 'decimal')
    return /^-?\d+(\.\d+)?(e[+-]?\d\d?)?$/.test(text) ? (held === 'number' ? Number(text) : text) : undefined;
  if (
    /^small(int|serial)$/.test(sqlType) &&
    Math.abs(Number(text) + 0.5) > 2 ** 15 &&
    column.columnType.startsWith('Pg')
  )
    return undefined;
  return parseKey(text, keyTypeAs(column, kind, held));
}

function isTime(value: unknown): boolean {
  const [, day] = TIME.exec(String(value instanceof Date ? value.toJSON() : value)) ?? [];
  return day !== undefined && new Date(day).toJSON()?.startsWith(day) === true;
}

/** A value as Drizzle takes it for a column. */
export function toColumn(column: Column, value: unknown): unknown {
  const { kind, held } = typeOf(column);
  // graphql-js makes objects without a prototype, on which Drizzle throws.
  if (isData(value) && Object.getPrototypeOf(value) === null) return { ...value };
  if (value == null || held === 'custom') return value;
  if (kind === 'integer') return parseKey(value, keyTypeOf(column)) ?? value;
  if (kind !== 'time') return value;
  if (held === 'date')
    return typeof value === 'string' || typeof value === 'number' ? new Date(value) : value;
  if (!(value instanceof Date)) return value;
  return column.columnType.startsWith('MySql')
    ? value.toISOString().slice(0, -1).replace('T', ' ')
    : value.toISOString();
}

/** A value as a parameter of a statement. Drizzle binds a bare one several times as fast, but maps nothing then. */
export function toParameter(column: Column, value: unknown): unknown {
  const { kind, held, sqlType } = typeOf(column);
  const isBare =
    typeof value === held &&
    (held === 'number' ? kind === 'integer' : held === 'string' && TEXT.test(sqlType));
  return isBare ? value : sql.param(value, column);
}

/** Whether a value is the stored one in another spelling. */
export function storesAlike(column: Column, stored: unknown, given: unknown): boolean {
  const { kind, held } = typeOf(column);
  if (held === 'custom') return false;
  if (kind === 'time') return isSameInstant(stored, held === 'date' ? toColumn(column, given) : given);
  return (kind === 'integer' || kind === 'decimal') && isSameNumber(stored, given);
}

/** The shortest time, in milliseconds, that a column tells apart. */
export function tickOf(column: Column): number {
  const { sqlType } = typeOf(column);
  if (sqlType === 'date') return 86_400_000;
  const isCoarse =
    column.columnType.startsWith('MySql') || (column as { mode?: string }).mode === 'timestamp';
  return tickFor(Number(/\((\d)\)/.exec(sqlType)?.[1] ?? (isCoarse ? 0 : 3)));
}
