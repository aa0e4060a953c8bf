import type { DataSource } from 'typeorm';
import { exactNumber, instantOf } from '../../runtime/entity/client-form.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { parseKey } from '../saving/keys.js';
import { typed } from './columns.js';
import { isPostgres } from './dialect.js';
import { type Column, storedKeyType } from './mapping.js';

/**
 * A client's value as a column is compared with it; `undefined` if no row could have it.
 * PostgreSQL would raise an error for such a value, and MySQL would take "1abc" for 1.
 */
export function toComparable(source: DataSource, given: Column, value: unknown): unknown {
  const column = typed(given);
  if (!column.transformer) return parse(source, column, value);
  const stored = source.driver.preparePersistentValue(value, column);
  const parsed = stored == null ? undefined : parse(source, column, stored);
  // The transformer runs again on the way to the database, which would get this number for a text.
  return parsed === undefined || (typeof stored === 'number' && isText(source, column)) ? undefined : value;
}

/** Whether a column holds one value that `=` can compare. */
export function isComparable(column: Column): boolean {
  return (
    !column.isVirtualProperty &&
    !column.isArray &&
    !/json|array|^set$|hstore|geo|xml/.test(String(typed(column).type))
  );
}

function isText({ driver }: DataSource, column: Column): boolean {
  return /char|text/.test(driver.normalizeType(column));
}

function parse(source: DataSource, column: Column, value: unknown): unknown {
  const type = source.driver.normalizeType(column);
  const text = keyText(value);
  if (/binary|blob|bytea/.test(type)) return toBytes(value, text);
  if (text === undefined || text.includes('\0')) return undefined;
  if (column.enum) return column.enum.find((member) => String(member) === text);
  if (
    column.type === Boolean ||
    /^bool/.test(String(column.type)) ||
    (type === 'tinyint' && typeof value === 'boolean')
  )
    return /^(true|1)$/.test(text) || (/^(false|0)$/.test(text) ? false : undefined);
  const keyType = storedKeyType(source, column);
  if (keyType !== 'other') {
    const key = parseKey(text, keyType);
    const isTooLarge = type === 'smallint' && isPostgres(source) && (Number(key) << 16) >> 16 !== key;
    return isTooLarge ? undefined : key;
  }
  if (/^(dec|numeric|number|fixed|real|float|double)/.test(type)) {
    const size = type === 'real' && isPostgres(source) ? Math.fround(Number(text)) : Number(text);
    const exact = exactNumber(text);
    return exact !== undefined && Number.isFinite(size) && (size !== 0 || exact === '0') ? text : undefined;
  }
  if (/^date|datetime|timestamp/.test(type))
    return toTime(value instanceof Date ? value : text, type === 'date');
  if (/^time/.test(type))
    return /^([01]\d|2[0-3])(:[0-5]\d){1,2}(\.\d{1,6})?(Z|[+-](0\d|1[0-4])(:[0-5]\d)?)?$/.test(text)
      ? text
      : undefined;
  return text;
}

function toBytes(value: unknown, text: string | undefined): Buffer | undefined {
  if (value instanceof Uint8Array) return Buffer.from(value);
  if (text === undefined) return undefined;
  return /^0x([\da-f]{2})*$/.test(text) ? Buffer.from(text.slice(2), 'hex') : Buffer.from(text);
}

function toTime(value: Date | string, isDay: boolean): Date | string | undefined {
  const date = value instanceof Date ? value : new Date(instantOf(value) ?? Number.NaN);
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  if (typeof value !== 'string') return date;
  // JavaScript takes 31 February for a day in March.
  const day = value.slice(0, 10);
  if (!new Date(day).toISOString().startsWith(day)) return undefined;
  return isDay && value === day ? day : date;
}
