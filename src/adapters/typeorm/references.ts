import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Work } from '../saving/work.js';
import { mirrorsOf, namesOf, ownValue, pointAt, toReference } from './columns.js';
import type { Relation } from './mapping.js';
import type { Save } from './save.js';
import { foreignKey } from './subjects.js';

/**
 * Puts on the entities each relation whose foreign key is to be written. Returns how to take the parents
 * off again, since a child that was loaded does not refer back either.
 */
export function setReferences(save: Save, work: Work): () => void {
  const { mapping, edits, changed } = save;
  const untied: [Data, Relation, boolean][] = [];
  const setTie = (row: Row, parent: object | null): void => {
    const tie = mapping.tie(row);
    if (!tie) return;
    const isKey = tie.joinColumns.some(({ isVirtual, isPrimary }) => isVirtual && isPrimary);
    if (ownValue(tie, row.entity) === undefined && !isKey)
      untied.push([row.entity as Data, tie, Object.hasOwn(row.entity, namesOf(tie)[0] as string)]);
    edits.set(row.entity, tie, parent);
    changed.get(row)?.add(tie);
  };
  for (const row of work.inserts) setTie(row, row.parent?.entity ?? null);
  for (const row of work.detaches) setTie(row, null);
  for (const [row, references] of work.references) {
    for (const property of references.keys())
      changed.get(row)?.add(mapping.relation(row, property) as Relation);
  }
  for (const row of [...work.inserts, ...changed.keys()]) mirrorKeys(save, row);

  return () => {
    for (const [entity, tie, wasOwn] of untied) {
      edits.set(entity, tie, undefined);
      if (!wasOwn && !tie.embeddedMetadata) delete entity[namesOf(tie)[0] as string];
    }
  };
}

/** Sets the scalar properties that show the foreign keys of a row's changed relations. */
export function mirrorKeys({ mapping, edits, changed }: Save, row: Row): void {
  for (const relation of mapping.meta(row).relationsWithJoinColumns) {
    const target = ownValue(relation, row.entity);
    if (row.isNew ? target == null : !changed.get(row)?.has(relation)) continue;
    for (const [column, value] of pointAt(mirrorsOf(relation), target)) {
      // A new target has no key yet. A column that is also part of the row's own key stays when the link goes.
      if (value === null && (target != null || column.isPrimary)) continue;
      edits.set(row.entity, column, value);
      changed.get(row)?.add(column);
    }
  }
}

/**
 * A new entity may have a foreign key beside a relation that is merely empty. TypeORM would clear the
 * scalar, and put a node at the top of its tree, so the insert sees a reference there.
 */
export async function withScalarKeys(
  save: Save,
  rows: readonly Row[],
  insert: () => Promise<void>,
): Promise<void> {
  const shown: [object, Relation, unknown][] = [];
  for (const row of rows) {
    for (const relation of save.mapping.meta(row).relationsWithJoinColumns) {
      const held = ownValue(relation, row.entity);
      const reference = held == null && toReference(foreignKey(save, row, relation));
      if (!reference) continue;
      shown.push([row.entity, relation, held]);
      save.edits.set(row.entity, relation, reference);
    }
  }
  await insert();
  for (const [entity, relation, held] of shown) save.edits.set(entity, relation, held);
}
