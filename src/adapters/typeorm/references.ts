import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { asStored, type Work } from '../saving/work.js';
import { mirrorsOf, namesOf, ownValue, pointAt, toReference } from './columns.js';
import type { Relation } from './mapping.js';
import type { Save } from './save.js';
import { foreignKey } from './subjects.js';

/** Puts on the entities each relation whose foreign key is to be written. Returns how to take the parents off again. */
export function setReferences(save: Save, work: Work): () => void {
  const { mapping, changed } = save;
  const unties = [
    ...work.inserts.map((row) => tie(save, row, row.parent?.entity)),
    ...work.detaches.map((row) => tie(save, row, null)),
    ...[...work.moves].flatMap((row) => {
      const left = mapping.tie(asStored(row));
      // The patch may point the old relation somewhere itself.
      const isCleared =
        left && left !== mapping.tie(row) && !work.references.get(row)?.has(left.propertyPath);
      return [isCleared ? tie(save, row, null, left) : undefined, tie(save, row, row.parent?.entity)];
    }),
  ];
  for (const [row, references] of work.references) {
    for (const property of references.keys())
      changed.get(row)?.add(mapping.relation(row, property) as Relation);
  }
  for (const row of [...work.inserts, ...changed.keys()]) mirrorKeys(save, row);
  return () => {
    for (const untie of unties) untie?.();
  };
}

/** Points a child at its parent. As after a load, it does not refer back afterwards, unless it did before. */
function tie(
  { mapping, edits, changed }: Save,
  row: Row,
  parent: unknown,
  relation = mapping.tie(row),
): (() => void) | undefined {
  if (!relation) return undefined;
  let holder = row.entity as Data;
  for (const embedded of relation.embeddedMetadata?.embeddedMetadataTree ?? []) {
    edits.assign(holder, embedded.propertyName, holder[embedded.propertyName] ?? embedded.create());
    holder = holder[embedded.propertyName] as Data;
  }
  const name = namesOf(relation).at(-1) as string;
  const [before, wasOwn] = [holder[name], Object.hasOwn(holder, name)];
  edits.assign(holder, name, parent);
  changed.get(row)?.add(relation);
  const wasLoaded = row.isNew ? before != null : before !== undefined;
  if (wasLoaded || relation.joinColumns.some(({ isVirtual, isPrimary }) => isVirtual && isPrimary))
    return undefined;

  // A hook can read the parent, and one that serializes the entity meets no cycle.
  const isHidden = row.isNew && Object.prototype.propertyIsEnumerable.call(holder, name);
  if (isHidden) Object.defineProperty(holder, name, { enumerable: false });
  return () => {
    if (isHidden) Object.defineProperty(holder, name, { enumerable: true });
    holder[name] = undefined;
    if (!wasOwn) delete holder[name];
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
