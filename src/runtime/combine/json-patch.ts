import { type Data, entryOf, isPlainData } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import { equal } from '../entity/equal.js';
import { define } from '../entity/properties.js';

/** The RFC 7396 patch that turns `before` into `after`. */
export function jsonPatch(walk: Walk, before: unknown, after: unknown, trail: Trail): unknown {
  if (!isPlainData(after)) return after;
  walk.enter(trail);
  const old = isPlainData(before) ? before : {};
  const patch: Data = {};
  for (const key of Object.keys(old)) if (entryOf(after, key) === undefined) define(patch, key, null);
  for (const [key, value] of Object.entries(after)) {
    if (value === undefined || equal(entryOf(old, key), value)) continue;
    if (value !== null) define(patch, key, jsonPatch(walk, entryOf(old, key), value, step(trail, key)));
    else
      walk.report(
        'INVALID_VALUE',
        step(trail, key),
        'Merged JSON cannot store null, which deletes a member. Leave the member out.',
      );
  }
  return patch;
}
