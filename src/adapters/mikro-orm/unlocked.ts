import type { EntityManager, EntityMetadata, EntityProperty } from '@mikro-orm/core';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Layout } from '../saving/store.js';
import { Miscount, unlockedDeletes } from '../saving/unlocked.js';
import type { Work } from '../saving/work.js';
import { filtersOf } from './filters.js';
import { schemaOf } from './layout.js';
import { nameOf, ReferenceKind } from './majors.js';
import { metaOf, tieOf } from './mapping.js';
import { dependentRelations } from './removals.js';
import { anyOf, batchSize, keyOf, whereKeyIn } from './select.js';

/** By table, the removed children for which a flush that no hook sees would send a DELETE and do nothing else. */
export async function unlockedRemovals(em: EntityManager, layout: Layout, work: Work): Promise<Row[][]> {
  const groups: Row[][] = [];
  for (const rows of unlockedDeletes(layout, work)) {
    const meta = metaOf((rows[0] as Row).entity);
    if (isLeaf(meta) && (await filtersOf(em, meta)).properties.length === 0) groups.push(rows);
  }
  return groups;
}

/** It has a table to itself, no row points at it, and none goes with it. */
function isLeaf(meta: EntityMetadata): boolean {
  return (
    meta.root === meta &&
    !meta.discriminatorColumn &&
    !(meta as { inheritanceType?: string }).inheritanceType &&
    meta.referencingProperties.every(({ prop }) => prop.kind === ReferenceKind.ONE_TO_MANY) &&
    meta.relations.every(isForeignKey) &&
    dependentRelations(meta).length === 0
  );
}

function isForeignKey(prop: EntityProperty): boolean {
  const { kind, persist, formula, polymorphic } = prop as EntityProperty & { polymorphic?: boolean };
  return kind === ReferenceKind.MANY_TO_ONE && persist !== false && !formula && !polymorphic;
}

export async function deleteUnlocked(em: EntityManager, rows: readonly Row[]): Promise<void> {
  const first = rows[0] as Row;
  const meta = metaOf(first.entity);
  const isUnder = { [(tieOf(first) as EntityProperty).name]: anyOf([keyOf((first.parent as Row).entity)]) };
  const options = { ctx: em.getTransactionContext(), schema: schemaOf(em, first), convertCustomTypes: false };
  const keys = rows.map(({ entity }) => keyOf(entity));
  for (const batch of inBatches(keys, batchSize(keys[0]))) {
    const where = { $and: [whereKeyIn(meta, batch), isUnder] };
    const { affectedRows } = await em.getDriver().nativeDelete(nameOf(em, meta), where as never, options);
    if (affectedRows !== batch.length) throw new Miscount();
  }
}
