import { type Data, entryOf, isDate, isPlainData, isPlainDate } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import { classShapeOf, descriptorsOf } from './class-shape.js';
import { equal } from './equal.js';
import { hasMembers, isTransparent, unreadable, unwrapJson } from './json-holders.js';
import { isMongooseDocument, isMongooseMap } from './mongoose.js';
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
  return typeof value === 'object' && value !== null ? (copyDeep(value, copyLevel) as T) : value;
}

/** The same, with Maps and Mongoose subdocuments as the plain JSON that they hold. */
export function plainJson(value: unknown): unknown {
  return typeof value === 'object' ? copyDeep(value, (each) => copyLevel(unwrapJson(each))) : value;
}

function copyDeep(value: unknown, copyOne: (value: object) => object | undefined): unknown {
  const copies = new Map<unknown, object>();
  function copyOnce(each: unknown): unknown {
    if (typeof each !== 'object' || each === null) return each;
    const copy = copies.get(each) ?? copyOne(each);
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
  return result;
}

function copyLevel(value: unknown): object | undefined {
  if (Array.isArray(value)) return [...value];
  if (isDate(value)) return isPlainDate(value) ? new Date(value.getTime()) : undefined;
  return isPlainData(value) ? { ...value } : undefined;
}

/** RFC 7396. Changes neither argument, and shares no JSON with them. A Map or an instance keeps its kind. */
export function mergeJson(stored: unknown, patch: unknown): unknown {
  if (!isPlainData(patch)) return copyJson(patch);
  const target = isMongooseDocument(stored) ? unwrapJson(stored) : stored;
  if (target instanceof Map) return mergeMap(target, patch);
  if (hasMembers(target) && !isPlainData(target)) return mergeInstance(target, patch);
  const result: Data = {};
  const members = isPlainData(target) ? Object.entries(target) : [];
  for (const [key, value] of mergeMembers(members, patch)) define(result, key, value);
  return result;
}

function mergeMembers<Key>(members: Iterable<[Key, unknown]>, patch: Data): Map<Key | string, unknown> {
  const result = new Map<Key | string, unknown>(members);
  const kept = [...result].filter(([key]) => typeof key !== 'string' || entryOf(patch, key) === undefined);
  // In one go, so that what the members share is copied once.
  const copies = copyDeep(kept, copyKept) as typeof kept;
  for (const [index, [key]] of kept.entries()) result.set(key, copies[index]?.[1]);
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) result.delete(key);
    else if (value !== undefined) result.set(key, mergeJson(result.get(key), value));
  }
  return result;
}

// Mongoose would adopt a subdocument of the original, but builds a new one from plain JSON.
function copyKept(value: object): object | undefined {
  return copyLevel(isMongooseDocument(value) || isMongooseMap(value) ? unwrapJson(value) : value);
}

function mergeMap(target: Map<unknown, unknown>, patch: Data): Map<unknown, unknown> {
  const result = mergeMembers(target, patch);
  // A Mongoose Map is tied to its document, which makes one again of the Map that it is given.
  if (isMongooseMap(target)) return result;
  if (!isTransparent(target)) throw unreadable(target);
  Object.defineProperties(result, Object.getOwnPropertyDescriptors(target));
  return Object.setPrototypeOf(result, Object.getPrototypeOf(target));
}

function mergeInstance(target: Data, patch: Data): Data {
  const { getters, setters } = classShapeOf(target);
  const isAccessor = (key: string): boolean =>
    !Object.hasOwn(target, key) && (getters.includes(key) || setters.includes(key));
  // Only its setter knows where an accessor keeps its value, and that might write the original's state.
  if (!isTransparent(target) || Object.keys(patch).some((key) => patch[key] !== undefined && isAccessor(key)))
    throw unreadable(target);
  const own = new Map(descriptorsOf(target));
  const copyWith = (edits: Data): Data => {
    const copy: Data = Object.create(Object.getPrototypeOf(target));
    for (const [key, value] of mergeMembers(
      [...own].map(([name, { value }]) => [name, value]),
      edits,
    )) {
      const enumerable = own.get(key)?.enumerable ?? true;
      Object.defineProperty(copy, key, { value, enumerable, writable: true, configurable: true });
    }
    return copy;
  };
  if (getters.length > 0 && !gettersAgree(target, copyWith({}), getters)) throw unreadable(target);
  return copyWith(patch);
}

/** A getter that answers differently on a copy has its state somewhere else. */
function gettersAgree(original: object, copy: object, getters: readonly PropertyKey[]): boolean {
  try {
    return getters.every((key) => equal(Reflect.get(original, key), Reflect.get(copy, key)));
  } catch {
    return false;
  }
}
