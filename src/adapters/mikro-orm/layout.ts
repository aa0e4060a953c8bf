import { type EntityManager, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Naming } from '../saving/constraint-issues.js';
import type { Layout } from '../saving/store.js';
import { mappedKey } from './conditions.js';
import { contentOf, identityOf } from './identity.js';
import { tableMeta } from './majors.js';
import {
  holderOf,
  isPostgres,
  isRelation,
  keyType,
  metaOf,
  propertyOf,
  relationOf,
  tieOf,
} from './mapping.js';

const NO_TIES: ReadonlyMap<string, unknown> = new Map();

export function layoutOf(em: EntityManager): Layout {
  return {
    tableOf: (row) => `${schemaOf(em, row) ?? ''}.${tableMeta(metaOf(row.entity)).className}`,
    holder: ({ entity }, property) => holderOf(relationOf(entity, property)),
    onRemove: ({ entity }, property) => (relationOf(entity, property).orphanRemoval ? 'delete' : 'detach'),
    keyType({ entity }, property) {
      const prop = propertyOf(entity, property);
      const isMapped = mappedKey(em, prop, (entity as Data)[property]) !== undefined;
      return isMapped ? 'other' : keyType(prop, isPostgres(em));
    },
    ties: tiesOf,
    identityOf: (row) => identityOf(em, row),
    contentOf,
  };
}

/** A new row of an entity that has no schema of its own goes where its parent is. */
export function schemaOf(em: EntityManager, { entity, parent, isNew }: Row): string | undefined {
  const { schema } = metaOf(entity);
  if (schema && schema !== '*') return schema;
  const followsParent = isNew && parent && (schema === '*' || !metaOf(parent.entity).schema);
  return wrap(entity, true).getSchema() ?? (followsParent ? schemaOf(em, parent) : em.schema);
}

/** The scalars that show the parent's key: a `mapToPk` relation, or a property that shares its column. */
export function tiesOf(row: Row): ReadonlyMap<string, unknown> {
  const tie = tieOf(row);
  if (!tie || !row.parent) return NO_TIES;
  const shadows = metaOf(row.entity).props.filter(
    (prop) => (!isRelation(prop) || prop.mapToPk) && tie.fieldNames.includes(prop.fieldNames?.[0] as string),
  );
  if (shadows.length === 0) return NO_TIES;
  const values = Utils.flatten([wrap(row.parent.entity, true).getPrimaryKeys() ?? []]) as unknown[];
  const shown = ({ fieldNames }: EntityProperty): unknown =>
    fieldNames.length > 1 ? values : values[tie.fieldNames.indexOf(fieldNames[0] as string)];
  return new Map(shadows.map((prop) => [prop.name, shown(prop)]));
}

function columnsOf(prop: EntityProperty | undefined): string[] {
  if (!prop || (isRelation(prop) && holderOf(prop) !== 'parent')) return [];
  return prop.embeddedProps && !prop.object
    ? Object.values(prop.embeddedProps).flatMap(columnsOf)
    : (prop.fieldNames ?? []);
}

export const naming: Naming = {
  tableName: ({ entity }) => tableMeta(metaOf(entity)).tableName,
  columnNames: ({ entity }, property) => columnsOf(propertyOf(entity, property)),
  constraintColumns({ entity }, constraint) {
    const { props, uniques, checks } = metaOf(entity);
    const names =
      uniques.find(({ name }) => name === constraint)?.properties ??
      checks.find(({ name }) => name === constraint)?.property ??
      props.find(({ unique }) => unique === constraint)?.name;
    return names ? [names].flat().flatMap((name) => columnsOf(propertyOf(entity, String(name)))) : undefined;
  },
  isForeignKey({ entity }, property) {
    const columns = columnsOf(propertyOf(entity, property));
    return metaOf(entity).relations.some((prop) => columnsOf(prop).some((each) => columns.includes(each)));
  },
};
