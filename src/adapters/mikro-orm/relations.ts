import {
  Collection,
  EntityHelper,
  type EntityMetadata,
  type EntityProperty,
  Reference,
  Utils,
  wrap,
} from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { normalizeColumns } from './columns.js';
import { isEntity, isToMany, propertyOf } from './mapping.js';

/** A new instance that no EntityManager knows, so that a refused patch leaves nothing to flush. */
export function instantiate(meta: EntityMetadata): Data {
  const entity = new (meta.class as new () => Data)();
  // Its first assignments would otherwise each define an accessor, only for that to be replaced.
  if (!meta.embeddable) EntityHelper.ensurePropagation(entity);
  for (const prop of meta.relations) if (isToMany(prop)) collectionOf(entity, prop.name);
  return entity;
}

/** The collection of a relation, which a new entity may still lack. */
export function collectionOf(entity: object, property: string): Collection<object> {
  const held = (entity as Data)[property];
  if (Utils.isCollection(held)) return held as Collection<object>;
  const collection = Collection.create(entity as Data, property, undefined, true) as Collection<object>;
  if (Array.isArray(held)) refill(collection, held, []);
  return collection;
}

export function readRelation(entity: object, property: string): unknown {
  const value = (entity as Data)[property];
  // A collection counts as initialized even when its items are only references.
  if (Utils.isCollection(value)) return value.isInitialized(true) ? value.getItems() : undefined;
  const target = targetOf(value);
  if (!target) return value;
  return wrap(target).isInitialized() ? target : undefined;
}

/** The entity that a to-one relation holds, bare or in a `Ref`. */
export function targetOf(value: unknown): object | undefined {
  const target = Reference.isReference(value) ? value.unwrap() : value;
  return isEntity(target) ? target : undefined;
}

export function related(entity: object, prop: EntityProperty): object[] {
  const value = (entity as Data)[prop.name];
  if (Utils.isCollection(value)) return value.getItems(false);
  const target = targetOf(value);
  return target ? [target] : [];
}

/** Changes a relation as application code would, for the next flush to save. */
export function writeRelation(entity: object, property: string, value: unknown): void {
  const prop = propertyOf(entity, property);
  for (const item of Array.isArray(value) ? value : [value]) if (isEntity(item)) normalizeColumns(item);
  if (!prop || !isToMany(prop)) {
    (entity as Data)[property] = value && prop?.ref ? Reference.create(value as object) : value;
    return;
  }
  // `set` would remove and add again every child that stays.
  const collection = collectionOf(entity, property);
  const items = new Set(value as object[] | undefined);
  const gone = collection.getItems(false).filter((item) => !items.has(item));
  if (gone.length > 0) collection.remove(gone);
  const added = [...items].filter((item) => !collection.contains(item, false));
  if (added.length > 0) collection.add(added);
  const [held, wanted] = [collection.getItems(false), [...items]];
  if (held.some((item, index) => item !== wanted[index]))
    refill(collection, wanted, collection.getSnapshot() ?? []);
}

/** Sets a to-one relation and leaves its other side alone, which MikroORM would update in linear time. */
export function point(entity: object, prop: EntityProperty, target: object | null | undefined): void {
  const value = target && prop.ref ? Reference.create(target) : target;
  if (prop.inversedBy || prop.mappedBy) (wrap(entity, true).__data as Data)[prop.name] = value;
  if ((entity as Data)[prop.name] !== value) (entity as Data)[prop.name] = value;
}

/** Gives a collection items and leaves their side alone. What differs from `stored` is left to flush. */
export function refill(collection: Collection<object>, items: readonly object[], stored = items): void {
  collection.hydrate([], false, collection.isPartial());
  for (const item of items) collection.addWithoutPropagation(item);
  const snapshot = collection.getSnapshot() as object[];
  for (const item of stored) snapshot.push(item);
  collection.setDirty(items.length !== stored.length || items.some((item, index) => item !== stored[index]));
}
