import type { Data } from '../../model/data.js';
import type { PatchOptions } from '../api/options.js';
import { step, type Trail } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import type { Field, Input } from '../prepare/input.js';
import { keyText } from './key-text.js';
import { given, sentAs, stored } from './properties.js';

/** One part of a stored key, as clients see it. */
export function publicKey(
  value: unknown,
  type: string,
  part: Field,
  { encodeKey }: PatchOptions,
): string | undefined {
  return encodeKey && value != null ? encodeKey(value, type, part.source) : keyText(value);
}

/** An entity's whole key as clients see it; `undefined` if it has none yet. */
export function storedKey(input: Input, entity: Data, options: PatchOptions): string | undefined {
  const { key, soleKey, type } = input;
  if (soleKey) return publicKey(stored(entity, soleKey), type, soleKey, options);
  const parts = key.map((part) => publicKey(stored(entity, part), type, part, options));
  return parts.includes(undefined) ? undefined : JSON.stringify(parts);
}

/** One part of the key that an input gives. `null` counts as absent. */
export function givenPart(part: Field, value: Data): string | undefined {
  return part.isCarried
    ? keyText(given(value, part.group === undefined ? part : sentAs(value, part)))
    : undefined;
}

/** The whole key that an input gives: `undefined` for none, and `false` after reporting half of one. */
export function givenKey(walk: Walk, input: Input, value: Data, trail: Trail): string | undefined | false {
  return input.soleKey === undefined
    ? givenParts(walk, input, value, trail)
    : givenPart(input.soleKey, value);
}

function givenParts(walk: Walk, input: Input, value: Data, trail: Trail): string | undefined | false {
  const { key } = input;
  const parts = key.map((part) => givenPart(part, value));
  if (parts.every((part) => part === undefined)) return undefined;
  if (!parts.includes(undefined)) return JSON.stringify(parts);
  for (const part of key) {
    // A required or malformed part is reported with the other fields.
    if ((part.required && !walk.isDraft) || (part.isCarried && given(value, sentAs(value, part)) != null))
      continue;
    walk.report(
      'MISSING_FIELD',
      step(trail, part.name),
      `The key of ${input.type} is ${keyNames(input)}. Give all of it, or none.`,
    );
  }
  return false;
}

export function keyNames({ key }: Input): string {
  return key.map(({ name }) => `"${name}"`).join(' with ');
}

/** Where to report a problem with an item's key. */
export function keyTrail({ soleKey }: Input, trail: Trail, value: Data = {}): Trail {
  return soleKey ? step(trail, sentAs(value, soleKey).name) : trail;
}
