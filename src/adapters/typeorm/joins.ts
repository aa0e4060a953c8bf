import type { DataSource, EntityMetadata, FindOptionsRelations, ObjectLiteral } from 'typeorm';
import type { Place } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { ALIAS, type Key, nameOf } from './by-keys.js';
import { pointAt } from './columns.js';
import type { Column, Mapping, Relation } from './mapping.js';
import type { Select } from './selected.js';

export const VIA = 'via';

/** How a relation's rows are found from their parents. */
interface Route {
  /** The columns that name a parent, with their values for one. */
  keyOf(parent: Place): Key;
  /** The table that has those, unless it is the children's, and its columns that point at a child. */
  readonly via?: { readonly meta: EntityMetadata; readonly columns: readonly Column[] };
}

export function routeOf(mapping: Mapping, relation: Relation): Route {
  const { inverseRelation, isOwning, entityMetadata, joinColumns } = relation;
  if (relation.isManyToMany) {
    const meta = (isOwning ? relation : inverseRelation)?.junctionEntityMetadata as EntityMetadata;
    const [near, far] = isOwning
      ? [meta.ownerColumns, meta.inverseColumns]
      : [meta.inverseColumns, meta.ownerColumns];
    return { keyOf: ({ entity }) => pointAt(near, entity), via: { meta, columns: far } };
  }
  if (relation.isWithJoinColumn)
    return {
      keyOf: (parent) => mapping.primaryKey(parent),
      via: { meta: entityMetadata, columns: joinColumns },
    };
  return { keyOf: ({ entity }) => pointAt((inverseRelation as Relation).joinColumns, entity) };
}

export function joinOn(source: DataSource, columns: readonly Column[]): string {
  return columns
    .map(
      (column) =>
        `${nameOf(source, column, VIA)} = ${nameOf(source, column.referencedColumn as Column, ALIAS)}`,
    )
    .join(' AND ');
}

/** A plan never asks for a relation inside an embedded, which it takes for a value. So those come with their row. */
function inEmbeddeds({ relations }: EntityMetadata): string[] {
  return relations
    .filter((each) => each.embeddedMetadata && !each.isLazy)
    .map(({ propertyPath }) => propertyPath);
}

export function hasJoins(meta: EntityMetadata): boolean {
  return meta.eagerRelations.length > 0 || inEmbeddeds(meta).length > 0;
}

/** Find options bring the eager relations. */
export function withJoins(meta: EntityMetadata, query: Select): Select {
  if (!hasJoins(meta)) return query;
  const relations = relationTree(inEmbeddeds(meta), (below) => below) as FindOptionsRelations<ObjectLiteral>;
  return query.setFindOptions({ relations, relationLoadStrategy: 'join' });
}
