import { type Collection, type EntityManager, Utils, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { isLink, metaOf } from './mapping.js';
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
  const stays = (item: object): boolean => !deleted.has(item);
  for (const { referencingProperties } of new Set([...deleted].map(metaOf))) {
    for (const { meta, prop } of referencingProperties.filter((each) => isLink(each.prop))) {
      for (const referrer of identityMap.getStore(meta).values()) {
        const items = related(referrer, prop);
        if (items.every(stays)) continue;
        const held = (referrer as Data)[prop.name];
        if (!Utils.isCollection(held)) {
          point(referrer, prop, null);
          const snapshot = unitOfWork.getOriginalEntityData(referrer) as Data | undefined;
          if (snapshot && prop.owner) snapshot[prop.name] = null;
        } else if (held.isInitialized()) {
          const stored = held.isDirty() ? held.getSnapshot() : undefined;
          refill(held as Collection<object>, items.filter(stays), stored?.filter(stays));
        } else for (const item of items) if (!stays(item)) held.removeWithoutPropagation(item);
      }
    }
  }
}
