import { Collection, type EntityManager, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { isLink, isToMany, isUnsaved, metaOf } from './mapping.js';
import { point, refill, related } from './relations.js';

/** Takes deleted entities out of a unit of work. Its own `unsetIdentity` searches all referrers for each one. */
export function forget(em: EntityManager, deleted: ReadonlySet<object>): void {
  const unitOfWork = em.getUnitOfWork();
  const identityMap = unitOfWork.getIdentityMap();
  const stacks = [
    unitOfWork.getPersistStack(),
    unitOfWork.getRemoveStack(),
    unitOfWork.getOrphanRemoveStack(),
  ];
  for (const entity of deleted) {
    identityMap.delete(entity);
    for (const stack of stacks) stack.delete(entity);
    Object.assign(wrap(entity, true), {
      __managed: false,
      __touched: false,
      __originalEntityData: undefined,
    });
  }
  for (const { referencingProperties } of new Set([...deleted].map(metaOf))) {
    for (const { meta, prop } of referencingProperties.filter((each) => isLink(each.prop)))
      for (const referrer of identityMap.getStore(meta).values()) letGo(referrer, prop, deleted);
  }
}

/** Takes new entities out of the lists that their factory's links put them in, from which a flush would insert them. */
export function withdraw(made: ReadonlySet<object>): void {
  const holders = new Map<EntityProperty, Set<object>>();
  for (const entity of made) {
    for (const prop of metaOf(entity).bidirectionalRelations) {
      const inverse = prop.targetMeta?.properties[prop.inversedBy ?? prop.mappedBy];
      if (!inverse || !isToMany(inverse)) continue;
      for (const target of related(entity, prop))
        if (!isUnsaved(target)) holders.set(inverse, (holders.get(inverse) ?? new Set()).add(target));
    }
  }
  for (const [prop, entities] of holders) for (const entity of entities) letGo(entity, prop, made);
}

/** Empties a relation of some entities, in a way that leaves nothing to flush. */
export function letGo(entity: object, prop: EntityProperty, gone: ReadonlySet<object>): void {
  const stays = (item: object): boolean => !gone.has(item);
  const items = related(entity, prop);
  if (items.every(stays)) return;
  const held = (entity as Data)[prop.name];
  if (!Utils.isCollection(held)) {
    point(entity, prop, null);
    const snapshot = wrap(entity, true).__originalEntityData as Data | undefined;
    if (snapshot && prop.owner) snapshot[prop.name] = null;
  } else if (held.isInitialized()) {
    const stored = held.isDirty() ? held.getSnapshot() : undefined;
    refill(held as Collection<object>, items.filter(stays), stored?.filter(stays));
  } else {
    const fresh = Collection.create(entity as Data, prop.name, undefined, false) as Collection<object>;
    for (const item of items.filter(stays)) fresh.addWithoutPropagation(item);
  }
}
