import type { EntityMetadata } from 'typeorm';
import { Subject } from 'typeorm/persistence/Subject.js';
import { SubjectChangedColumnsComputer } from 'typeorm/persistence/SubjectChangedColumnsComputer.js';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import {
  type Condition,
  isRelation,
  mirrorsOf,
  ownValue,
  pointAt,
  setValue,
  toReference,
} from './columns.js';
import { isTree, type Relation } from './mapping.js';
import { type Stored, showReference } from './reads.js';
import type { Save } from './save.js';

/**
 * TypeORM writes all in which a subject's entity differs from the stored row, which would revert other
 * writers. So it gets a stand-in, with only the key and what has changed.
 */
export function updateSubject(save: Save, row: Row): Subject {
  const meta = save.mapping.meta(row);
  const stored = save.stored.get(row.entity) as Stored;
  const changed = save.changed.get(row) ?? new Set();
  const entity = keyOnly(save, row);
  for (const slot of changed) {
    // Another key would make it another row.
    if (!isRelation(slot) && slot.isPrimary) continue;
    const value = ownValue(slot, row.entity) ?? null;
    setValue(slot, entity, value);
    if (isRelation(slot)) showReference(stored, slot);
  }
  const parent = isTree(meta) ? meta.treeParentRelation : undefined;
  if (parent && !changed.has(parent) && mirrorsOf(parent).some((column) => changed.has(column))) {
    // A tree is only kept up for a move that shows in the relation.
    setValue(parent, entity, toReference(foreignKey(save, row, parent)));
    showReference(stored, parent);
  }
  // To a tree, a stand-in without a parent would be a node that moves to the top.
  const metadata = parent && ownValue(parent, entity) === undefined ? withoutTree(meta) : meta;
  const subject = new Subject({ metadata, entity, canBeUpdated: true });
  subject.databaseEntity = stored.databaseEntity;
  return subject;
}

/** Metadata with which TypeORM writes a node's own row, and leaves its tree alone. */
export function withoutTree(meta: EntityMetadata): EntityMetadata {
  return Object.create(meta, { treeType: { value: undefined } });
}

/** The same as `updateSubject`, with its `diffColumns` and `diffRelations`. */
export function comparedSubject(save: Save, row: Row): Subject {
  const subject = updateSubject(save, row);
  new SubjectChangedColumnsComputer().compute([subject]);
  return subject;
}

/** It has a stand-in too, since TypeORM takes the key off what it removes. */
export function removeSubject(save: Save, row: Row): Subject {
  const subject = new Subject({
    metadata: save.mapping.meta(row),
    entity: keyOnly(save, row),
    mustBeRemoved: true,
  });
  subject.databaseEntity = save.stored.get(row.entity)?.databaseEntity;
  return subject;
}

/** What the foreign key of a relation is to hold, by its scalar properties. */
export function foreignKey(save: Save, row: Row, relation: Relation): Condition[] {
  const stored =
    save.stored.get(row.entity)?.valuesOf(relation.joinColumns) ?? pointAt(relation.joinColumns, null);
  return stored.map(([column, value]) => {
    const isSet = row.isNew ? !column.isVirtual : save.changed.get(row)?.has(column);
    return [column, isSet ? (ownValue(column, row.entity) ?? null) : value];
  });
}

function keyOnly({ mapping, stored }: Save, row: Row): Data {
  const entity = {};
  const locked = stored.get(row.entity) as Stored;
  for (const [column, value] of locked.valuesOf(mapping.meta(row).primaryColumns)) {
    setValue(column, entity, value);
    if (column.isVirtual && column.relationMetadata) showReference(locked, column.relationMetadata);
  }
  return entity;
}
