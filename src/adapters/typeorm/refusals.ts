import type { Row } from '../../runtime/api/adapter.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import type { References } from '../saving/store.js';
import { asStored, type Work } from '../saving/work.js';
import { isRelation, namesOf, ownValue, pointAt, type Slot, textOf } from './columns.js';
import { isTree, type Mapping, type Relation } from './mapping.js';
import type { Patched } from './patched.js';

/** Refuses what TypeORM would drop, or write to the wrong row. */
export function refuseUnwritable(
  mapping: Mapping,
  patched: Patched,
  { rows, inserts, updates, references, moves }: Work,
): void {
  for (const row of moves) refuseKeyMove(mapping, row);
  for (const row of updates) refuseKeyChange(mapping, patched, row, references.get(row));
  for (const row of rows) {
    for (const { property, value } of row.relations) {
      const relation = mapping.relation(row, property) as Relation;
      const owning = relation.isOwning || relation.isManyToMany ? relation : relation.inverseRelation;
      const isEmpty = row.isNew && [value].flat().every((entity) => entity == null);
      if (value === undefined || isEmpty || owning?.persistenceEnabled) continue;
      throw new TypeError(
        `"${row.type}.${property}" has persistence: false, so TypeORM would not store a change to it. Drop that option, or leave the field out of the input.`,
      );
    }
  }
  const node = inserts.find((row) => isTree(mapping.meta(row)) && mapping.overridesSequence(row));
  if (node) {
    throw new TypeError(
      `A ${node.type} is part of a tree with an auto-increment key, so TypeORM cannot insert it with the client's. Allow CREATE and not UPSERT, or use UUIDs.`,
    );
  }
}

/** A move may not change the part of a primary key that points at the parent. */
function refuseKeyMove(mapping: Mapping, row: Row): void {
  const [before, after] = [asStored(row), row].map((place) => {
    const key = mapping.scope(place).filter(([column]) => column.isPrimary);
    return `${key.map(([column]) => column.databaseName)} ${textOf(mapping.source, key)}`;
  });
  if (before === after) return;
  const message = `The key of a ${row.type} includes its parent's, so it cannot move. Remove it, and create another.`;
  throw new PatchError([{ code: 'NOT_ALLOWED', path: row.path, message }]);
}

/** The plan knows the key's own properties, but not those of an embedded, or a link that shares their columns. */
function refuseKeyChange(
  mapping: Mapping,
  patched: Patched,
  row: Row,
  references: References = new Map(),
): void {
  const { source } = mapping;
  const slots: Slot[] = patched
    .alterations(row)
    .map(({ slot }) => slot)
    .filter((slot) => !isRelation(slot) && slot.isPrimary);
  for (const [property, target] of references) {
    const relation = mapping.relation(row, property) as Relation;
    const key = pointAt(
      relation.joinColumns.filter(({ isPrimary }) => isPrimary),
      target,
    );
    const isKept = key.every(
      ([column, value]) =>
        !column.isVirtual &&
        textOf(source, [[column, value]]) === textOf(source, [[column, ownValue(column, row.entity)]]),
    );
    if (!isKept) slots.push(relation);
  }
  const [slot] = slots;
  if (!slot) return;
  const path = row.paths.get(namesOf(slot)[0] as string) ?? row.path;
  const message = `This would change the key of the ${row.type}, so it cannot be written. Leave it out.`;
  throw new PatchError([{ code: 'NOT_ALLOWED', path, message }]);
}
