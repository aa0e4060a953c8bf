import {
  Collection,
  type EntityManager,
  type EntityMetadata,
  type EntityProperty,
  Reference,
  Utils,
  wrap,
} from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { holderOf, isToMany, metaOf, propertyOf } from './mapping.js';

/** A new instance that no EntityManager knows, so that a refused patch leaves nothing to flush. */
export function instantiate(meta: EntityMetadata): Data {
  const entity = new (meta.class as new () => Data)();
  for (const prop of meta.relations) {
    if (isToMany(prop) && !entity[prop.name]) Collection.create(entity, prop.name, undefined, true);
  }
  return entity;
}

export function readRelation(entity: object, property: string): unknown {
  const value = (entity as Data)[property];
  // A collection counts as initialized even when its items are only references.
  if (Utils.isCollection(value)) return value.isInitialized(true) ? value.getItems() : undefined;
  if (!Utils.isEntity(value, true)) return value;
  const target = Reference.unwrapReference(value as object);
  return wrap(target).isInitialized() ? target : undefined;
}

/** Changes a relation as application code would, for the next flush to save. */
export function writeRelation(entity: object, property: string, value: unknown): void {
  const collection = (entity as Data)[property];
  if (!Utils.isCollection(collection)) {
    const isWrapped = value && propertyOf(entity, property)?.ref;
    (entity as Data)[property] = isWrapped ? Reference.create(value as object) : value;
    return;
  }
  // `set` would remove and add again every child that stays.
  const items = new Set(value as object[] | undefined);
  const gone = collection.getItems(false).filter((item) => !items.has(item));
  if (gone.length > 0) collection.remove(gone);
  const added = [...items].filter((item) => !collection.contains(item, false));
  if (added.length > 0) collection.add(added);
}

/** Brings the relations and the unit of work in line with saved rows, leaving nothing of them to flush. */
export function settle(em: EntityManager, root: Row): void {
  const unitOfWork = em.getUnitOfWork();
  const rows = [root];
  const markSaved = (entity: object, property: string): void => {
    const snapshot = unitOfWork.getOriginalEntityData(entity) as Data | undefined;
    if (snapshot) snapshot[property] = (em.getComparator().prepareEntity(entity) as Data)[property];
  };

  for (const { entity, relations } of rows) {
    for (const { property, value, rows: children } of relations) {
      for (const child of children) rows.push(child);
      if (value === undefined) continue;
      const prop = propertyOf(entity, property) as EntityProperty;
      const holder = holderOf(prop);
      const current = (entity as Data)[property];
      const before = Utils.isCollection(current)
        ? current.getItems(false)
        : current
          ? [Reference.unwrapReference(current)]
          : [];
      if (Utils.isCollection(current)) fill(current, value as object[]);
      else writeRelation(entity, property, value);
      if (holder === 'parent') markSaved(entity, property);

      const staying = new Set([value].flat());
      for (const gone of before.filter((item) => !staying.has(item)) as Data[]) {
        unitOfWork.cancelOrphanRemoval(gone);
        const inverse = gone[prop.mappedBy ?? prop.inversedBy];
        if (holder === 'join' && Utils.isCollection(inverse) && inverse.isInitialized()) {
          fill(
            inverse,
            inverse.getItems().filter((item) => item !== entity),
          );
        } else if (holder === 'child' && !prop.orphanRemoval) {
          gone[prop.mappedBy] = null;
          markSaved(gone, prop.mappedBy);
        }
      }
    }
  }
  for (const { op, entity, parent, property } of rows) {
    if (op === 'create')
      unitOfWork.register(entity, em.getComparator().prepareEntity(entity), { refresh: true });
    if (op === 'remove' && propertyOf((parent as Row).entity, property as string)?.orphanRemoval) {
      for (const deleted of withDependents(entity)) unitOfWork.unsetIdentity(deleted);
    }
  }
}

/** Gives a collection saved items. Changes that the application made to it earlier stay pending. */
function fill(collection: Collection<object>, items: object[]): void {
  const before = new Set(collection.getItems(false));
  const pending = collection.isDirty() ? collection.getSnapshot() : undefined;
  collection.hydrate(items, true, collection.isPartial());
  const snapshot = collection.getSnapshot();
  if (!pending || !snapshot) return;
  const after = new Set(items);
  snapshot.length = 0;
  for (const item of pending) if (after.has(item) || !before.has(item)) snapshot.push(item);
  for (const item of items) if (!before.has(item)) snapshot.push(item);
  collection.setDirty();
}

/** The relations whose entities the mapping deletes along with their owner. */
export function dependentRelations(entity: object): EntityProperty[] {
  const cascades = (prop: EntityProperty): boolean =>
    prop.cascade?.some((each) => ['remove', 'all'].includes(each));
  return metaOf(entity).relations.filter((prop) => prop.orphanRemoval || cascades(prop));
}

export function related(entity: object, prop: EntityProperty): object[] {
  const value = (entity as Data)[prop.name];
  if (Utils.isCollection(value)) return value.getItems(false);
  return Utils.isEntity(value, true) ? [Reference.unwrapReference(value as object)] : [];
}

function withDependents(root: object): Set<object> {
  const found = new Set([root]);
  for (const entity of found) {
    for (const prop of dependentRelations(entity)) for (const item of related(entity, prop)) found.add(item);
  }
  return found;
}
