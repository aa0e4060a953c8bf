import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import type { Adapter } from '../api/adapter.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import type { Field } from '../prepare/input.js';

/** An object that spreading would damage, such as a projection, copies itself through this method. */
export const COPY: unique symbol = Symbol.for('graphql-patch.copy');

/** What an input gives for a field. */
export function given(value: Data, field: Field): unknown {
  if (field.name === 'id') return value.id;
  return field.isInherited && !Object.hasOwn(value, field.name) ? undefined : value[field.name];
}

/** What an entity holds for a field; `undefined` if that is not loaded. */
export function stored(entity: Data, field: Field): unknown {
  const value = readProperty(entity, field.property);
  return field.isInherited && typeof value === 'function' ? undefined : value;
}

/** The same, through an adapter that opens its store's wrappers. */
export function storedColumn(entity: Data, field: Field, adapter: Adapter | undefined): unknown {
  const held = stored(entity, field);
  return adapter?.fromColumn ? adapter.fromColumn(held) : held;
}

export function readProperty(entity: Data, property: string): unknown {
  try {
    // A property that is named in the code is found about twice as fast, and this one is read of every child.
    return property === 'id' ? entity.id : entity[property];
  } catch (error) {
    if (error instanceof NotLoadedFieldError) return undefined;
    throw error;
  }
}

/** Sets an own property, even one named `__proto__`. */
export function define(object: Data, key: string, value: unknown): void {
  if (key !== '__proto__') object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Whether an input gives a field. Where `null` cannot clear anything, it counts as absent. */
export function isSent(value: Data, field: Field): boolean {
  const sent = given(value, field);
  return sent !== undefined && (sent !== null || (field.op === 'SET' && !identifies(field.kind)));
}

/** The field by which an input sets a source field that has several names. */
export function sentAs(value: Data, field: Field): Field {
  return field.group?.find((each) => each.op === 'SET' && isSent(value, each)) ?? field;
}

/** Gives an object an ordinary property, in front of any accessor. False if it takes none. */
export function show(object: Data, property: string, value: unknown): boolean {
  return Reflect.defineProperty(object, property, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}
