import { type Data, isData, isDate, isPlainData } from '../../model/data.js';
import type { Field, Input } from '../prepare/input.js';
import { accessorOf, backingOf } from './accessors.js';
import { classShapeOf } from './class-shape.js';
import { isMongooseDocument } from './mongoose.js';
import { COPY, stored } from './properties.js';

/**
 * A shallow copy with the same prototype, on which the input's fields can be written without touching
 * the original; `undefined` if the object keeps state where a copy would lack or share it. No setter runs.
 */
export function copyOf(object: Data, input: Input): Data | undefined {
  const own = (object as { [COPY]?: () => Data })[COPY];
  if (own) return own();
  const prototype = Object.getPrototypeOf(object);
  if (!isPlainData(object) && hidesState(object)) return undefined;
  const copy: Data =
    prototype === Object.prototype ? { ...object } : Object.setPrototypeOf({ ...object }, prototype);
  let hasSetters = false;
  for (const field of input.fields) {
    if (field.kind === 'remove' || Object.hasOwn(copy, field.property)) continue;
    const accessor = accessorOf(copy, field.property);
    if (!readsAlike(object, copy, field)) return undefined;
    if (!accessor?.set) continue;
    if (!isShallow(object, field, backingOf(object, accessor))) return undefined;
    hasSetters = true;
  }
  if (hasSetters) separateBookkeeping(copy, input);
  return copy;
}

function hidesState(object: Data): boolean {
  return (
    isMongooseDocument(object) ||
    classShapeOf(object).hasPrivateState ||
    Object.keys(object).some((name) => accessorOf(object, name))
  );
}

function readsAlike(object: Data, copy: Data, field: Field): boolean {
  const value = stored(object, field);
  try {
    return value === undefined || stored(copy, field) !== undefined;
  } catch {
    return false;
  }
}

/** Whether an accessor keeps its value in the object's own properties, and not inside another object. */
function isShallow(object: Data, field: Field, backing: readonly PropertyKey[]): boolean {
  return (
    backing.length > 0 &&
    backing.every((key) => {
      const held = object[key as string];
      return !isData(held) || isDate(held) || held instanceof Set || held === stored(object, field);
    })
  );
}

/** A setter may fill a list in place, or note what is dirty. On a copy, the original must not learn of that. */
function separateBookkeeping(copy: Data, input: Input): void {
  const values = new Set(input.fields.map((field) => stored(copy, field)));
  for (const key of Reflect.ownKeys(copy) as string[]) {
    const held = copy[key];
    const isField = input.fields.some(({ property }) => property === key);
    if (isField || typeof held !== 'object' || held === null) continue;
    const prototype = Object.getPrototypeOf(held);
    if (prototype === Array.prototype) copy[key] = (held as unknown[]).slice();
    else if (prototype === Set.prototype) copy[key] = new Set(held as Set<unknown>);
    else if (prototype === Map.prototype) copy[key] = new Map(held as Map<unknown, unknown>);
    else if (isPlainData(held) && !values.has(held))
      copy[key] = Object.setPrototypeOf({ ...held }, prototype);
  }
}
