import { exactNumber, instantOf } from '../../runtime/entity/client-form.js';

/** Whether two numbers, bigints, decimals or texts of them are one number, to the last digit. */
export function isSameNumber(a: unknown, b: unknown): boolean {
  const number = exactNumber(a);
  return number !== undefined && number === exactNumber(b);
}

/** Whether two Dates or ISO texts are one instant. A time without a zone names none. */
export function isSameInstant(a: unknown, b: unknown): boolean {
  const time = timeOf(a);
  return time !== undefined && time === timeOf(b);
}

function timeOf(value: unknown): number | undefined {
  if (value instanceof Date) return value.getTime();
  // Databases put a space before the time.
  return typeof value === 'string' ? instantOf(value.replace(' ', 'T')) : undefined;
}
