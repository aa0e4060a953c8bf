import type { DataSource, EntityMetadata } from 'typeorm';
import { suggest } from '../../model/suggest.js';
import { ALIAS, matching, nameOf } from './by-keys.js';
import { isComparable, toComparable } from './comparable.js';
import type { Column, Relation } from './mapping.js';
import type { Select } from './selected.js';

const OTHER = 'other';

/** Adds the equalities of `update` to a query. False if no row could meet them. */
export function addWhere(
  source: DataSource,
  meta: EntityMetadata,
  query: Select,
  where: Readonly<Record<string, unknown>>,
): boolean {
  const terms = Object.entries(where).map(([name, given]) => {
    const column = columnFor(meta, name);
    const relation = meta.findRelationWithPropertyPath(name);
    return { column, relation, value: given === null ? null : toComparable(source, column, given) };
  });
  if (terms.some(({ value }) => value === undefined)) return false;
  for (const [index, { column, relation, value }] of terms.entries()) {
    const isElsewhere = relation?.isOneToOneNotOwner;
    const [equality, parameters] = matching(
      source,
      [[[column, value]]],
      isElsewhere ? OTHER : ALIAS,
      `where${index}_`,
    );
    if (!isElsewhere)
      query.andWhere(value === null ? `${nameOf(source, column, ALIAS)} IS NULL` : equality, parameters);
    else if (value === null) query.andWhere(`NOT EXISTS ${pointingBack(source, query, relation).getQuery()}`);
    else
      query.andWhere(
        `EXISTS ${pointingBack(source, query, relation).andWhere(equality).getQuery()}`,
        parameters,
      );
  }
  return true;
}

/** The other side of a one-to-one relation, which has the foreign key. */
function pointingBack(source: DataSource, query: Select, relation: Relation): Select {
  const ties = (relation.inverseRelation as Relation).joinColumns.map(
    (column) =>
      `${nameOf(source, column, OTHER)} = ${nameOf(source, column.referencedColumn as Column, ALIAS)}`,
  );
  return query
    .subQuery()
    .select('1')
    .from(relation.inverseEntityMetadata.target, OTHER)
    .where(ties.join(' AND '));
}

function columnFor(meta: EntityMetadata, name: string): Column {
  const relation = meta.findRelationWithPropertyPath(name);
  if (relation?.isOneToMany || relation?.isManyToMany)
    throw new TypeError(`where.${name} is a list of ${meta.name}. Compare a column, or a to-one relation.`);
  const own = meta.nonVirtualColumns.filter(({ propertyPath }) => propertyPath === name);
  const keys = relation?.isWithJoinColumn
    ? relation.joinColumns
    : relation?.inverseEntityMetadata.primaryColumns;
  const [column, second] = keys ?? own.slice(0, 1);
  if (!column) {
    const known = [...meta.nonVirtualColumns, ...meta.relations].map(({ propertyPath }) => propertyPath);
    throw new TypeError(
      `where.${name} is no column or to-one relation of ${meta.name}.${suggest(name, new Set(known))}`,
    );
  }
  if (second || !isComparable(column))
    throw new TypeError(
      `where.${name} is not stored as one plain value. Compare other properties of ${meta.name}.`,
    );
  return column;
}
