import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { leftBehind, type Work } from '../saving/work.js';
import { pointAt, textOf } from './columns.js';
import { baseOf, holderOf, type Relation } from './mapping.js';
import type { Save } from './save.js';

/** Rows that do not depend on each other. They are written in this order, so a row can take a unique value that another gives up. */
interface Stage {
  readonly deletes: Row[];
  readonly updates: Row[];
  readonly inserts: Row[];
}

/** Cuts the writes into stages, level by level, in an order that foreign keys allow. */
export function inStages(save: Save, work: Work, successors: ReadonlyMap<Row, Row>): Stage[] {
  const { mapping } = save;
  const levels = new Map<Row, number>();
  for (const row of work.rows) {
    const { parent, property = '', isNew } = row;
    const isAhead = parent && isNew && holderOf(mapping.relation(parent, property) as Relation) === 'parent';
    // Rows at any level may link to a shared one.
    if (row.isShared) levels.set(row, -2 * work.rows.length);
    else levels.set(row, parent ? (levels.get(parent) as number) + (isAhead ? -1 : 1) : 0);
  }
  for (const [row, successor] of successors)
    levels.set(row, Math.min(levels.get(row) as number, levels.get(successor) as number));
  const stages = new Map<number, Stage>();
  const stageAt = (level: number): Stage => {
    const stage = stages.get(level) ?? { deletes: [], updates: [], inserts: [] };
    stages.set(level, stage);
    return stage;
  };
  // A row that others of the save still point at goes after them, at the end.
  const waitsFor = new Set(referredTo(save, work.deletes, [...save.changed.keys(), ...work.deletes]));
  const left = leftBehind(work);
  let waiting = work.deletes.filter((row) => waitsFor.has(row) || left.has(row));
  const tables = new Set(waiting.map((row) => mapping.meta(row))).size;
  for (let round = 0; round < tables; round++) {
    for (const row of waiting) levels.set(row, work.rows.length + round);
    waiting = referredTo(save, waiting, waiting);
  }
  for (const row of work.deletes) stageAt(levels.get(row) as number).deletes.push(row);
  for (const [row, slots] of save.changed)
    if (slots.size > 0) stageAt(levels.get(row) as number).updates.push(row);
  for (const row of sharedByName(work.inserts)) stageAt(levels.get(row) as number).inserts.push(row);
  return [...stages].sort(([a], [b]) => a - b).map(([, stage]) => stage);
}

/** Two requests that make the same linked rows in the same order cannot deadlock. */
function sharedByName(inserts: readonly Row[]): Row[] {
  const nameOf = ({ type, entity, key: [by = ''] }: Row): string =>
    `${type} ${keyText((entity as Data)[by])}`;
  const shared = inserts.filter((row) => row.isShared).sort((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
  return [...shared, ...inserts.filter((row) => !row.isShared)];
}

/** Those of the rows that a holder lets go of, by changing its foreign key or by being deleted from another table. */
function referredTo(
  { mapping, changed, stored }: Save,
  rows: readonly Row[],
  holders: readonly Row[],
): Row[] {
  const tables = new Set(rows.map((row) => baseOf(mapping.meta(row))));
  const released = new Map<Relation, Set<string>>();
  for (const holder of holders) {
    const [meta, slots] = [mapping.meta(holder), changed.get(holder)];
    for (const relation of meta.relationsWithJoinColumns) {
      const table = baseOf(relation.inverseEntityMetadata);
      const letsGo = slots
        ? [relation, ...relation.joinColumns].some((slot) => slots.has(slot))
        : table !== baseOf(meta);
      if (!letsGo || !tables.has(table)) continue;
      const key = stored.get(holder.entity)?.valuesOf(relation.joinColumns) ?? [];
      released.set(relation, (released.get(relation) ?? new Set()).add(textOf(mapping.source, key)));
    }
  }
  return rows.filter((row) =>
    [...released].some(
      ([{ inverseEntityMetadata, joinColumns }, keys]) =>
        baseOf(inverseEntityMetadata) === baseOf(mapping.meta(row)) &&
        keys.has(textOf(mapping.source, pointAt(joinColumns, row.entity))),
    ),
  );
}
