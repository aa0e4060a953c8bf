import type { RelationChange, Row } from '../../runtime/api/adapter.js';
import { rowsUnder } from '../saving/constraints/suspects.js';
import { isRelation, ownValue } from './columns.js';
import { holderOf, type Mapping, type Relation } from './mapping.js';
import type { Patched } from './patched.js';

/**
 * Adds the relations that the plan takes for values or does not see: links inside embeddeds, and what
 * a factory or constructor gave a new entity.
 */
export function addHiddenRelations(mapping: Mapping, patched: Patched, root: Row): void {
  const rows = rowsUnder(root);
  const known = new Set(rows.map(({ entity }) => entity));

  for (const row of rows) {
    if (row.op === 'update' || row.op === 'move') {
      for (const { slot, before } of patched.alterations(row)) {
        if (!isRelation(slot)) continue;
        const value = ownValue(slot, row.entity) ?? null;
        const [link, unlink] = [without(value, before), without(before, value)];
        put(row, { property: slot.propertyPath, value, rows: [], link, unlink });
      }
    }
    if (!row.isNew) continue;
    const tie = mapping.tie(row);
    for (const relation of mapping.meta(row).relations) {
      const value = ownValue(relation, row.entity);
      if (value == null || relation === tie || !relation.persistenceEnabled) continue;
      const property = relation.propertyPath;
      const planned = row.relations.find((each) => each.property === property);
      const [children, link] = [[...(planned?.rows ?? [])], [...(planned?.link ?? [])]];
      for (const entity of without(value, [...children.map((child) => child.entity), ...link])) {
        if (known.has(entity) || !isUnsaved(row, relation, entity)) {
          link.push(entity);
          continue;
        }
        const child = newRow(row, relation, entity);
        known.add(entity);
        children.push(child);
        rows.push(child);
      }
      put(row, { property, value, rows: children, link, unlink: [] });
    }
  }
}

function isUnsaved({ type }: Row, relation: Relation, entity: object): boolean {
  const { inverseEntityMetadata, isCascadeInsert, propertyPath } = relation;
  if (inverseEntityMetadata.hasId(entity)) return isCascadeInsert && holderOf(relation) === 'child';
  if (isCascadeInsert) return true;
  throw new TypeError(
    `A new ${type} holds an unsaved ${inverseEntityMetadata.name} in "${propertyPath}". Save that first, or give the relation cascade: ['insert'].`,
  );
}

function newRow(parent: Row, { inverseEntityMetadata, propertyPath }: Relation, entity: object): Row {
  return {
    op: 'create',
    type: inverseEntityMetadata.findInheritanceMetadata(entity).name,
    entity,
    isNew: true,
    parent,
    property: propertyPath,
    path: parent.path,
    paths: new Map(),
    keyPath: parent.path,
    key: [],
    isKeyGiven: false,
    columns: [],
    before: new Map(),
    version: undefined,
    relations: [],
  };
}

function put(row: Row, change: RelationChange): void {
  const relations = row.relations as RelationChange[];
  const index = relations.findIndex(({ property }) => property === change.property);
  relations[index < 0 ? relations.length : index] = change;
}

function without(entities: unknown, others: unknown): object[] {
  const excluded = new Set([others].flat());
  return [entities]
    .flat()
    .filter((each): each is object => typeof each === 'object' && !!each && !excluded.has(each));
}
