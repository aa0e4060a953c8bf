import { isDate } from '../../model/data.js';
import { isInstance } from './instance-state.js';
import { keyText } from './key-text.js';

/**
 * One stored scalar as a client sends it. Drivers give `"1.50"`, a Decimal or a bigint for a number,
 * and `1` or a BIT's byte for `true`. What has no such form is returned as it is.
 */
export function clientForm(type: string, value: unknown): unknown {
  switch (type) {
    case 'ID':
      return keyText(value) ?? value;
    case 'Int':
    case 'Float': {
      if (typeof value === 'number' || exactNumber(value) === undefined) return value;
      const number = Number(String(value));
      return (type === 'Int' ? Number.isSafeInteger(number) : Number.isFinite(number)) ? number : value;
    }
    case 'Boolean': {
      const number = exactNumber(value instanceof Uint8Array && value.length === 1 ? value[0] : value);
      return number === undefined ? value : number !== '0';
    }
    case 'String':
      return typeof value === 'number' || isDate(value) || isBigNumber(value) || isObjectId(value)
        ? keyText(value)
        : value;
    default:
      return value;
  }
}

/** Whether two values of a custom scalar are one value, spelt by a driver and by a client. */
export function areSpellings(type: string, a: unknown, b: unknown): boolean {
  if (typeof a === 'object' && typeof b === 'object') return false;
  if (isDate(a)) return instantOf(b) === a.getTime();
  if (isDate(b)) return instantOf(a) === b.getTime();
  if (isObjectId(a) || isObjectId(b)) return keyText(a) === keyText(b);
  if (!isBigNumber(a) && !isBigNumber(b) && !/decimal/i.test(type)) return false;
  const number = exactNumber(a);
  return number !== undefined && number === exactNumber(b);
}

/** A bigint, or an object of a decimal library. Bundlers shorten those classes' names. */
export function isBigNumber(value: unknown): boolean {
  if (!isInstance(value)) return typeof value === 'bigint';
  return (
    typeof (value.toFixed ?? value.toNumber) === 'function' ||
    /Decimal/.test(String(value._bsontype ?? value.constructor?.name))
  );
}

/** An ObjectId, a Decimal128 or another of MongoDB's scalars. */
export function isBson(value: object): boolean {
  return '_bsontype' in value;
}

function isObjectId(value: unknown): boolean {
  return isInstance(value) && /^ObjectId$/i.test(String(value._bsontype));
}

const NUMBER = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,9}))?$/i;

/** The one spelling of a number, with all its digits; `undefined` for anything else. */
export function exactNumber(value: unknown): string | undefined {
  const isPrintable = typeof value !== 'object' || (isInstance(value) && !ArrayBuffer.isView(value));
  const match = isPrintable && NUMBER.exec(String(value));
  if (!match) return undefined;
  const [, sign, whole = '', fraction = '', exponent = '0'] = match;
  const digits = whole + fraction;
  const start = digits.search(/[1-9]/);
  if (start === -1) return '0';
  let end = digits.length;
  while (digits[end - 1] === '0') end--;
  return `${sign === '-' ? '-' : ''}.${digits.slice(start, end)}e${Number(exponent) + whole.length - start}`;
}

// A time without a zone names no instant, and a Date has no room for microseconds.
const ISO = /^\d{4}-\d\d-\d\d(?:T\d\d:\d\d(?::\d\d(?:\.\d{1,3}0*)?)?(?:Z|[+-]\d\d:\d\d))?$/;

export function instantOf(value: unknown): number | undefined {
  return typeof value === 'string' && ISO.test(value) ? Date.parse(value) : undefined;
}
