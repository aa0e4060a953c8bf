import type { EntityProperty } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import type { Pair } from '../saving/store.js';
import { asStored, type Work } from '../saving/work.js';
import { tiesOf } from './layout.js';
import { keepOnLoad, type ListEdit, ListEdits, showEdit, stageEdit } from './list-edits.js';
import { holderOf, relationOf, tieOf } from './mapping.js';
import { point } from './relations.js';
import type { Twins } from './twins.js';

/**
 * Stages the changes of membership that no list's new value tells: moves, and those in lists that were read
 * in part. It goes around `Collection.remove`, which would take a moved child for an orphan.
 */
export function stageMembers(work: Work, twins: Twins): void {
  const edits = new ListEdits();
  const tie = (row: Row, kind: keyof ListEdit): void => {
    const prop = tieOf(row);
    if (!prop || !row.parent) return;
    const [child, parent] = [twins.of(row.entity), twins.of(row.parent.entity)];
    if (!prop.mapToPk) point(child, prop, kind === 'added' ? parent : null);
    for (const [name, key] of tiesOf(row)) Reflect.set(child, name, kind === 'added' ? (key ?? null) : null);
    edits.note(parent, row.property, kind, child);
  };
  for (const row of work.moves) {
    tie(asStored(row), 'removed');
    tie(row, 'added');
  }
  for (const row of work.inserts) if (row.parent && isPartial(row.parent, row.property)) tie(row, 'added');
  for (const { parent, property, entity } of [...work.deletes, ...work.detaches])
    if (parent && isPartial(parent, property))
      edits.note(twins.of(parent.entity), property, 'removed', twins.of(entity));

  const moved = movedIn(work);
  const pair = ({ parent, property, entity }: Pair, kind: keyof ListEdit): void => {
    if (isPartial(parent, property) || moved.has(entity))
      edits.notePair(twins.of(parent.entity), relationOf(parent.entity, property), kind, twins.of(entity));
  };
  for (const each of work.unjoins) pair(each, 'removed');
  for (const each of work.joins) pair(each, 'added');

  for (const [collection, edit] of edits) {
    const prop = collection.property as EntityProperty;
    const isStaged = holderOf(prop) === 'join' && prop.owner;
    (isStaged ? stageEdit : showEdit)(collection, edit);
    keepOnLoad(collection, edit, isStaged);
  }
}

export function movedIn({ rows }: Work): Set<object> {
  return new Set(rows.filter((row) => row.from).map(({ entity }) => entity));
}

function isPartial({ relations }: Row, property: string | undefined): boolean {
  return relations.some((relation) => relation.isPartial && relation.property === property);
}
