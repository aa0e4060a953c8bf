import type { Row } from '../../runtime/api/adapter.js';
import type { Work } from '../saving/work.js';
import { pointAt, textOf } from './columns.js';
import { baseOf, holderOf, type Relation } from './mapping.js';
import type { Save } from './save.js';

/** Rows that do not depend on each other. They are written in this order, so a row can take a unique value that another gives up. */
export interface Stage {
  readonly deletes: Row[];
  readonly updates: Row[];
  readonly inserts: Row[];
}

/** Cuts the writes into stages, level by level, in an order that foreign keys allow. */
export function inStages(save: Save, work: Work): Stage[] {
  const { mapping } = save;
  const levels = new Map<Row, number>();
  for (const row of work.rows) {
    const { parent, property = '', isNew } = row;
    const isAhead = parent && isNew && holderOf(mapping.relation(parent, property) as Relation) === 'parent';
    levels.set(row, parent ? (levels.get(parent) as number) + (isAhead ? -1 : 1) : 0);
  }
  const stages = new Map<number, Stage>();
  const stageAt = (level: number): Stage => {
    const stage = stages.get(level) ?? { deletes: [], updates: [], inserts: [] };
    stages.set(level, stage);
    return stage;
  };
  const isReferredTo = referredToByUpdates(save);
  for (const row of work.deletes)
    stageAt(isReferredTo(row) ? Number.MAX_SAFE_INTEGER : (levels.get(row) as number)).deletes.push(row);
  for (const [row, slots] of save.changed)
    if (slots.size > 0) stageAt(levels.get(row) as number).updates.push(row);
  for (const row of work.inserts) stageAt(levels.get(row) as number).inserts.push(row);
  return [...stages].sort(([a], [b]) => a - b).map(([, stage]) => stage);
}

/** Whether an update takes a foreign key off a row, which therefore has to go last. */
function referredToByUpdates({ mapping, changed, stored }: Save): (row: Row) => boolean {
  const released = new Map<Relation, Set<string>>();
  for (const [row, slots] of changed) {
    for (const relation of mapping.meta(row).relationsWithJoinColumns) {
      if (![relation, ...relation.joinColumns].some((slot) => slots.has(slot))) continue;
      const key = stored.get(row)?.valuesOf(relation.joinColumns) ?? [];
      released.set(relation, (released.get(relation) ?? new Set()).add(textOf(mapping.source, key)));
    }
  }
  return (row) =>
    [...released].some(
      ([{ inverseEntityMetadata, joinColumns }, keys]) =>
        baseOf(inverseEntityMetadata) === baseOf(mapping.meta(row)) &&
        keys.has(textOf(mapping.source, pointAt(joinColumns, row.entity))),
    );
}
