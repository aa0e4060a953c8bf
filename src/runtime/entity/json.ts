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
