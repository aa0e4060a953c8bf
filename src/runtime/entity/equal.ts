import { isDate, isPlainData, isPlainDate } from '../../model/data.js';
import { HIGHEST_MAX_DEPTH } from '../../model/model.js';
import type { Field } from '../prepare/input.js';
import { areSpellings, clientForm } from './client-form.js';
import { passesEquals, visibleState } from './instance-state.js';
import { unwrapJson } from './json-holders.js';

/** Whether writing `after` over `before` would change nothing. */
export function equalScalars(field: Field, before: unknown, after: unknown): boolean {
  if (before === after) return true;
  // Nearly every real change ends here. Only a string can spell one value in two ways.
  if (typeof before === 'string') {
    if (typeof after === 'string' && field.primitive === 'string') return false;
  } else if (
    typeof before === 'number'
      ? typeof after === 'number'
      : typeof before === 'boolean' && typeof after === 'boolean'
  )
    return false;
  return equalAs(field.type, field.list.length, before, after);
}

export function equalAs(type: string, lists: number, a: unknown, b: unknown): boolean {
  if (a === b) return true;
  if (a == null || b == null) return false;
  if (lists > 0 && Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, index) => equalAs(type, lists - 1, item, b[index]));
  switch (type) {
    case 'ID':
    case 'String':
    case 'Int':
    case 'Float':
    case 'Boolean':
      return equal(clientForm(type, a), clientForm(type, b));
    default:
      return equal(a, b) || areSpellings(type, a, b);
  }
}

/** Compares JSON, dates, bytes and instances by content. What is too deep, cyclic or hidden counts as different. */
export function equal(a: unknown, b: unknown): boolean {
  return same(a, b, 0, undefined);
}

/** `proven` holds the pairs found equal, so that a part which occurs many times is compared once. */
function same(a: unknown, b: unknown, depth: number, proven: Map<object, object> | undefined): boolean {
  if (a === b) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return Object.is(a, b);
  if (depth > HIGHEST_MAX_DEPTH) return false;
  if (proven?.get(a) === b) return true;
  // Shallow values, which most are, need no map.
  if (!sameContent(a, b, depth + 1, proven ?? (depth > 1 ? new Map() : undefined))) return false;
  proven?.set(a, b);
  return true;
}

function sameContent(a: object, b: object, depth: number, proven: Map<object, object> | undefined): boolean {
  if (Array.isArray(a) || a instanceof Uint8Array) {
    const other = b as ArrayLike<unknown>;
    if (Array.isArray(a) ? !Array.isArray(b) : !(b instanceof Uint8Array)) return false;
    if (a.length !== other.length) return false;
    for (let index = 0; index < a.length; index++)
      if (!same(a[index], other[index], depth, proven)) return false;
    return true;
  }
  if (isDate(a) && isDate(b)) {
    if (!Object.is(a.getTime(), b.getTime())) return false;
    // Only a subclass can hold more than the instant.
    if (isPlainDate(a) || isPlainDate(b)) return true;
  }
  const left = unwrapJson(a);
  const right = unwrapJson(b);
  if (isPlainData(left) && isPlainData(right)) {
    const keys = Object.keys(left);
    return (
      keys.length === Object.keys(right).length &&
      keys.every((key) => Object.hasOwn(right, key) && same(left[key], right[key], depth, proven))
    );
  }
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false;
  const state = visibleState(a);
  const other = state && visibleState(b);
  return !!state && !!other && sameContent(state, other, depth, proven) && passesEquals(a, b);
}
