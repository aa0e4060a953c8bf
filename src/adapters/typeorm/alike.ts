import type { DataSource } from 'typeorm';
import { equal } from '../../runtime/entity/equal.js';
import { isSameInstant, isSameNumber } from '../saving/spellings.js';
import type { Column } from './mapping.js';

const EXACT = /^(dec|decimal|numeric|number|fixed|(tiny|small|medium|big)?int(eger|\d)?)$/;
const TEMPORAL = /date|time/;
/** Types that round, pad or respell what they are given. */
const RESPELLING = /^(dec|decimal|numeric|number|fixed|real|float4?|n?char|character|uuid)$|money|date|time/;

/** Whether two spellings of a number or a time are one value to a column. */
export function storesAlike({ driver }: DataSource, column: Column, a: unknown, b: unknown): boolean {
  const type = driver.normalizeType(column);
  if (a == null || b == null || !(EXACT.test(type) || TEMPORAL.test(type))) return false;
  const [left, right] = [a, b].map((value) => driver.preparePersistentValue(value, column));
  return TEMPORAL.test(type) ? equal(left, right) || isSameInstant(left, right) : isSameNumber(left, right);
}

/** Whether the database may hold something other than the value that was written. */
export function mayDiffer({ driver }: DataSource, column: Column, value: unknown): boolean {
  if (value == null) return false;
  // A function is SQL.
  return (
    typeof value === 'function' || isKeyText(column, value) || RESPELLING.test(driver.normalizeType(column))
  );
}

/** A GraphQL ID in an integer column. */
export function isKeyText({ type }: Column, value: unknown): boolean {
  return (
    typeof value === 'string' &&
    (type === Number || /^(tiny|small|medium)?int(eger|[24])?$/.test(String(type)))
  );
}
