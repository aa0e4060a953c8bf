import { type KeyType, parseKey } from '../saving/keys.js';
import { isSameInstant, isSameNumber } from '../saving/spellings.js';
import { laterTime, tickFor } from '../saving/time-versions.js';
import type { Column } from './schema.js';
import { DbNull } from './version.js';

const DAY = /^\d{4}-\d\d-\d\d$/;

export function keyTypeOf(column: Column | undefined): KeyType {
  if (column?.type === 'Int') return column.native === 'UnsignedInt' ? 'number' : 'int32';
  if (column?.type === 'BigInt') return 'bigint';
  return column?.native === 'Uuid' ? 'uuid' : 'other';
}

/** A value as Prisma takes it for a column. */
export function toColumn(column: Column, value: unknown): unknown {
  if (column.type === 'Json') return value ?? DbNull;
  if (column.isList && Array.isArray(value)) return value.map((item) => toColumn(column, item));
  if (typeof value !== 'string') return value;
  if (column.type === 'DateTime' && DAY.test(value)) return `${value}T00:00:00Z`;
  // An ID arrives as a string, which Prisma refuses for a number column.
  return parseKey(value, keyTypeOf(column)) ?? value;
}

/** Whether a value is the stored one in another spelling. */
export function storesAlike(column: Column, stored: unknown, given: unknown): boolean {
  if (Array.isArray(stored) && Array.isArray(given) && column.isList)
    return (
      stored.length === given.length && stored.every((item, index) => storesAlike(column, item, given[index]))
    );
  if (column.type === 'DateTime') return isSameInstant(stored, given);
  return ['Int', 'BigInt', 'Decimal'].includes(column.type) && isSameNumber(stored, given);
}

/** A timestamp version that is still later than the last, once a column of whole seconds has rounded it. */
export function distinctVersion(column: Column, provider: string, before: unknown, next: unknown): unknown {
  if (!column.native) return next;
  const digits = column.precision ?? (provider === 'mysql' ? 0 : 3);
  const tick = column.native === 'Date' ? 86_400_000 : tickFor(digits);
  return laterTime(before, next, tick);
}
