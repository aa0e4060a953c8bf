import { type Data, isData, isDate, isPlainData } from '../../model/data.js';
import type { Input } from '../prepare/input.js';
import { isBson } from './client-form.js';

export function isPromise(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}

/**
 * Whether what a relation holds is only the key of its entity: a primitive, bytes, an ObjectId or
 * the like. An instance of any other class is one if it prints itself, and has none of `properties`.
 */
export function isBareKey(value: unknown, properties: readonly { readonly property: string }[]): boolean {
  if (typeof value !== 'object' || value === null) return value != null;
  if (Array.isArray(value) || isPlainData(value)) return false;
  if (isDate(value) || value instanceof Uint8Array || isBson(value)) return true;
  return (
    properties.length > 0 &&
    value.toString !== Object.prototype.toString &&
    !properties.some(({ property }) => property in value)
  );
}

/** Whether something is an object that an input can be applied to, and no stand-in for one. */
export function isLoadedAs(input: Input, value: unknown): value is Data {
  if (!isData(value)) return false;
  return value.constructor === Object ? typeof value.then !== 'function' : isLoadedInstance(input, value);
}

function isLoadedInstance(input: Input, value: Data): boolean {
  // Only an entity can be stood in for by a key.
  const properties = input.key.length > 0 ? [...input.key, ...input.fields] : [];
  return !isPromise(value) && !isBareKey(value, properties) && !isReference(value) && !isCollection(value);
}

/** An ORM's wrapper, which only its adapter can open. */
function isReference(value: Data): boolean {
  return 'unwrap' in value && typeof value.unwrap === 'function' && typeof value.load === 'function';
}

function isCollection(value: object): boolean {
  return value instanceof Map || value instanceof Set;
}
