import {
  Collection,
  type EntityManager,
  type EntityMetadata,
  type EntityProperty,
  wrap,
} from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { groupBy, type Work } from '../saving/work.js';
import { classAndSchemaOf, isLink, isToMany, isUnsaved, metaOf } from './mapping.js';
import { related } from './relations.js';
import { movedIn, stageMembers } from './stage-members.js';
import type { Twins } from './twins.js';

/** Removes the deleted rows with all that the mapping removes along with them, also what is not loaded, or hidden by a filter. */
export async function removeWithDependents(em: EntityManager, work: Work, twins: Twins): Promise<void> {
  const entities = work.deletes.map(({ entity }) => twins.of(entity));
  if (entities.length === 0) return;
  const doomed = new Set(entities);
  const moved = new Set([...movedIn(work)].map(twins.of));
  for (let level = entities; level.length > 0; ) {
    const next: object[] = [];
    for (const group of groupBy(level, classAndSchemaOf).values()) {
      for (const item of await loadDependents(em, group)) {
        if (doomed.has(item) || moved.has(item)) continue;
        doomed.add(item);
        next.push(item);
      }
    }
    level = next;
  }
  // The database still has a moved child under its old parent, and loading has put it back there.
  if (moved.size > 0) stageMembers(work, twins);
  for (const entity of doomed) em.getUnitOfWork().remove(entity, undefined, { cascade: false });
}

async function loadDependents(em: EntityManager, entities: readonly object[]): Promise<object[]> {
  const first = entities[0] as object;
  const relations = dependentRelations(metaOf(first));
  if (relations.length === 0) return [];
  const stored = entities.filter((entity) => !isUnsaved(entity));
  // What the caller loaded may be only a part.
  for (const prop of relations.filter(isToMany))
    for (const entity of stored) Collection.create(entity as Data, prop.name, undefined, false);
  const options = { filters: false, schema: wrap(first, true).getSchema() };
  for (const batch of inBatches(stored, 1000))
    await em.populate(batch, relations.map(({ name }) => name) as never, options);
  return entities.flatMap((entity) => relations.flatMap((prop) => related(entity, prop)));
}

export function dependentRelations({ relations }: EntityMetadata): EntityProperty[] {
  return relations.filter(
    (prop) =>
      isLink(prop) && (prop.orphanRemoval || prop.cascade?.some((each) => ['remove', 'all'].includes(each))),
  );
}
