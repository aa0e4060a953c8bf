import { type EntityMetadata, Reference, Utils } from '@mikro-orm/core';
import { type Data, entryOf, isPlainData } from '../../model/data.js';
import { define } from '../../runtime/entity/properties.js';
import { isEntity } from './mapping.js';
import { targetOf } from './relations.js';

function embeddableOf(value: object): EntityMetadata | undefined {
  const meta = (value as { __meta?: EntityMetadata }).__meta;
  return meta?.embeddable ? meta : undefined;
}

/** Copies a column's value, so that a hook may change it in place. `swap` exchanges the entities in an embeddable. */
export function copyValue(value: unknown, swap: (entity: object) => object): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return new Date(value);
  if (Array.isArray(value)) return value.map((item) => copyValue(item, swap));
  const target = targetOf(value);
  if (target) return target === value ? swap(target) : Reference.create(swap(target));
  const meta = embeddableOf(value);
  // The class of a custom type may have private state, which no copy would get.
  if (!meta && !isPlainData(value)) return value;
  const copy: Data = meta?.forceConstructor
    ? new (meta.class as new () => Data)()
    : Object.create(Object.getPrototypeOf(value));
  for (const [name, each] of Object.entries(value)) {
    const copied = copyValue(each, swap);
    const needsRef = isEntity(copied) && entryOf(meta?.properties, name)?.ref;
    define(copy, name, needsRef ? Reference.create(copied) : copied);
  }
  return copy;
}

/** Whether `copy` is what `copyValue` would make of `value`. */
export function isCopyOf(value: unknown, copy: unknown): boolean {
  if (value === copy) return true;
  if (typeof value !== 'object' || typeof copy !== 'object' || !value || !copy) return false;
  if (value instanceof Date) return Utils.equals(value, copy);
  if (targetOf(value) || !(Array.isArray(value) || isPlainData(value) || embeddableOf(value))) return false;
  const names = Object.keys(value);
  return (
    names.length === Object.keys(copy).length &&
    names.every((name) => isCopyOf((value as Data)[name], (copy as Data)[name]))
  );
}
