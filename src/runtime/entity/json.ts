import { type Data, isPlainData } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import { define } from './properties.js';

/** Holds JSON that will be merged to the limits. */
export function checkJson(walk: Walk, value: unknown, trail: Trail): void {
  if (!Array.isArray(value) && !isPlainData(value)) return;
  walk.enter(trail);
  const keys = Array.isArray(value) ? undefined : Object.keys(value);
  const length = keys?.length ?? (value as unknown[]).length;
  walk.count(length, trail);
  for (let index = 0; index < length; index++) {
    const key = keys?.[index] ?? index;
    const item = (value as Data)[key];
    // No type bounds the nesting of JSON arrays, so each counts as a level.
    if (typeof item === 'object') checkJson(walk, item, { ...step(trail, key), depth: trail.depth + 1 });
  }
}

/** A copy that shares no array, plain object or Date. Other instances are a scalar's own business, and stay. */
export function copyJson<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  const copies = new Map<unknown, object>();
  function copyOnce(each: unknown): unknown {
    if (typeof each !== 'object' || each === null) return each;
    const copy = copies.get(each) ?? copyLevel(each);
    if (copy) copies.set(each, copy);
    return copy ?? each;
  }
  const result = copyOnce(value);
  // The map grows while it is read, so JSON of any depth needs no recursion.
  for (const copy of copies.values()) {
    if (Array.isArray(copy))
      for (let index = 0; index < copy.length; index++) copy[index] = copyOnce(copy[index]);
    else for (const [key, member] of Object.entries(copy)) define(copy as Data, key, copyOnce(member));
  }
  return result as T;
}

function copyLevel(value: object): object | undefined {
  if (Array.isArray(value)) return [...value];
  if (Object.getPrototypeOf(value) === Date.prototype) return new Date((value as Date).getTime());
  return isPlainData(value) ? { ...value } : undefined;
}

/** RFC 7396. Changes neither argument, and shares what the patch leaves alone. */
export function mergeJson(target: unknown, patch: unknown): unknown {
  if (!isPlainData(patch)) return patch;
  const result: Data = isPlainData(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else if (value !== undefined)
      define(result, key, mergeJson(Object.hasOwn(result, key) ? result[key] : undefined, value));
  }
  return result;
}
