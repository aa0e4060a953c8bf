import { type Data, entryOf, isPlainData } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import { equal } from '../entity/equal.js';
import { plainJson } from '../entity/json.js';
import { hasMembers, isRecord, unreadable, unwrapJson } from '../entity/json-holders.js';
import { define } from '../entity/properties.js';

/** In merged JSON an instance stands for its members, unless it prints itself as something else. */
export function membersOf(json: unknown): unknown {
  return !isPlainData(json) && isRecord(json) && !('toJSON' in json) ? plainJson({ ...json }) : json;
}

/** The RFC 7396 patch that turns `before` into `after`; `undefined` if they are the same JSON. */
export function jsonPatch(walk: Walk, before: unknown, after: unknown, trail: Trail): unknown {
  if (equal(before, after)) return undefined;
  const next = membersOf(unwrapJson(after));
  if (!isPlainData(next)) return plainJson(next);
  walk.enter(trail);
  const held = unwrapJson(before);
  const old = hasMembers(held) ? held : undefined;
  if (old && !isPlainData(old) && !isRecord(old)) throw unreadable(old);
  const patch: Data = {};
  for (const [key, value] of Object.entries(old ?? {}))
    if (value !== undefined && entryOf(next, key) === undefined) define(patch, key, null);
  for (const [key, value] of Object.entries(next)) {
    const at = step(trail, key);
    const edit = value === undefined ? undefined : jsonPatch(walk, entryOf(old, key), value, at);
    if (edit === null)
      walk.report(
        'INVALID_VALUE',
        at,
        'Merged JSON cannot store null, which deletes a member. Leave the member out.',
      );
    else if (edit !== undefined) define(patch, key, edit);
  }
  return old && Object.keys(patch).length === 0 ? undefined : patch;
}

/** The patch that leaves `json` as it is. */
export function emptyJsonPatch(json: unknown): unknown {
  return isPlainData(membersOf(unwrapJson(json))) ? {} : plainJson(json);
}
