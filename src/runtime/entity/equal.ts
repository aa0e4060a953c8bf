import { type Data, isPlainData } from '../../model/data.js';
import { HIGHEST_MAX_DEPTH } from '../../model/model.js';
import type { Field } from '../prepare/input.js';

/** Whether writing `after` over `before` would change nothing. */
export function equalScalars(field: Field, before: unknown, after: unknown): boolean {
  if (before === after) return true;
  if (field.type === 'ID') return equalIds(before, after);
  return typeof after === 'object' && equal(before, after);
}

// An ID arrives as a string, whatever type it is stored as.
function equalIds(before: unknown, after: unknown): boolean {
  if (before == null || after == null) return before === after;
  if (!Array.isArray(before) || !Array.isArray(after))
    return !isPlainData(before) && `${before}` === `${after}`;
  return before.length === after.length && before.every((item, index) => equalIds(item, after[index]));
}

/** Compares dates, JSON and bytes by content. What is too deep, or cyclic, counts as different. */
export function equal(a: unknown, b: unknown, depth = 0): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b || depth > HIGHEST_MAX_DEPTH) return false;
  if (Array.isArray(a) || a instanceof Uint8Array) {
    const other = b as ArrayLike<unknown>;
    if (Array.isArray(a) ? !Array.isArray(b) : !(b instanceof Uint8Array)) return false;
    if (a.length !== other.length) return false;
    for (let index = 0; index < a.length; index++)
      if (!equal(a[index], other[index], depth + 1)) return false;
    return true;
  }
  if (a instanceof Date) return b instanceof Date && a.getTime() === b.getTime();
  if (isPlainData(a) && isPlainData(b)) {
    const keys = Object.keys(a);
    return (
      keys.length === Object.keys(b).length &&
      keys.every((key) => Object.hasOwn(b, key) && equal(a[key], b[key], depth + 1))
    );
  }
  // Decimals, URLs and the like keep their state private, and show it through toJSON.
  const { toJSON } = a as Data;
  if (typeof toJSON !== 'function' || Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  return equal(toJSON.call(a), toJSON.call(b), depth + 1);
}
