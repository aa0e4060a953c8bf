// Carries state from an entity of one unit of work to its counterpart in another.
import { Collection, type EntityManager, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { readColumn, writeColumn } from './columns.js';
import { nameOf } from './majors.js';
import { isLink, metaOf, outermost } from './mapping.js';
import { point, refill, related } from './relations.js';
import { copyValue, isCopyOf } from './values.js';

/** Gives an entity's counterpart. */
export type Swap = (entity: object) => object;

/** The other entity that a unit of work has for the same row. */
export function heldBy(em: EntityManager, entity: object): object | undefined {
  const wrapped = wrap(entity, true);
  const key = wrapped.getPrimaryKeys();
  const name = nameOf(em, metaOf(entity));
  const found = key && em.getUnitOfWork().getById<object>(name, key as never, wrapped.getSchema());
  return found && found !== entity ? found : undefined;
}

export function copyColumn(from: object, to: object, name: string, swap: Swap): void {
  const isMapped = Object.hasOwn(metaOf(from).properties, name);
  const value = isMapped ? copyValue(readColumn(from, name), swap) : (from as Data)[name];
  if (isCopyOf(readColumn(to, name), value)) return;
  if (isMapped && Utils.isScalarReference((from as Data)[name])) writeColumn(to, name, value);
  else Reflect.set(to, name, value);
}

export function copyLink(from: object, to: object, prop: EntityProperty, swap: Swap): void {
  const [target] = related(from, prop);
  point(to, prop, target ? swap(target) : null);
}

/** Makes an entity that changes its unit of work point at the entities of the new one. */
export function repoint(entity: object, swap: Swap): void {
  const meta = metaOf(entity);
  for (const prop of meta.relations) {
    if (prop.embedded) copyColumn(entity, entity, outermost(meta, prop).name, swap);
    if (!isLink(prop)) continue;
    const held = (entity as Data)[prop.name];
    const targets = related(entity, prop).map(swap);
    if (!Utils.isCollection(held)) {
      if (targets[0]) point(entity, prop, targets[0]);
    } else if (held.isInitialized()) refill(held as Collection<object>, targets);
    else Collection.create(entity as Data, prop.name, undefined, false);
  }
}

export function enrol(em: EntityManager, entities: Iterable<object>): void {
  const unitOfWork = em.getUnitOfWork();
  for (const entity of entities) {
    const wrapped = wrap(entity, true);
    Object.assign(wrapped, { __em: em, __touched: false });
    if (!wrapped.__managed) continue;
    unitOfWork.register(entity);
    unitOfWork.getPersistStack().delete(entity);
  }
}

/** The properties in which two snapshots of an entity differ. */
export function differences(em: EntityManager, entity: object, before: Data, after: Data): string[] {
  return Object.keys(em.getComparator().diffEntities(nameOf(em, metaOf(entity)), before, after));
}
