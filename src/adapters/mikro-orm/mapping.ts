import { type EntityManager, type EntityMetadata, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import { entryOf } from '../../model/data.js';
import type { Place, Storage } from '../../runtime/api/adapter.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder } from '../saving/store.js';
import { ReferenceKind } from './majors.js';

export function metaOf(entity: object): EntityMetadata {
  const meta = wrap(entity, true).__meta;
  if (meta) return meta;
  throw new TypeError(
    'mikroOrmAdapter needs MikroORM entities, but got a plain object. Load it with the EntityManager, or make it with its class.',
  );
}

export function propertyOf(entity: object, name: string): EntityProperty | undefined {
  return entryOf(metaOf(entity).properties, name);
}

export function isRelation({ kind }: EntityProperty): boolean {
  return kind !== ReferenceKind.SCALAR && kind !== ReferenceKind.EMBEDDED;
}

export function isToMany({ kind }: EntityProperty): boolean {
  return kind === ReferenceKind.ONE_TO_MANY || kind === ReferenceKind.MANY_TO_MANY;
}

export function holderOf(relation: EntityProperty): Holder {
  if (relation.kind === ReferenceKind.MANY_TO_MANY) return 'join';
  return relation.owner ? 'parent' : 'child';
}

/** A relation that holds entities, as a property of the entity itself. */
export function isLink(prop: EntityProperty): boolean {
  return isRelation(prop) && !prop.mapToPk && !prop.embedded;
}

export function relationOf(entity: object, name: string): EntityProperty {
  return propertyOf(entity, name) as EntityProperty;
}

/** The entity's own property that a part of an embedded is in. */
export function outermost(meta: EntityMetadata, prop: EntityProperty): EntityProperty {
  return prop.embedded ? outermost(meta, meta.properties[prop.embedded[0]] as EntityProperty) : prop;
}

/** The scalar that stores the foreign key of a relation with `persist: false`. */
export function columnBeside(entity: object, relation: EntityProperty): EntityProperty | undefined {
  if (relation.persist !== false) return undefined;
  return metaOf(entity).props.find(
    (prop) =>
      !isLink(prop) && prop.persist !== false && String(prop.fieldNames) === String(relation.fieldNames),
  );
}

/** Entities with the same answer can be loaded in one query. */
export function classAndSchemaOf(entity: object): string {
  return `${wrap(entity, true).getSchema()}.${metaOf(entity).className}`;
}

export function isEntity(value: unknown): value is object {
  return Utils.isEntity(value);
}

export function isUnsaved(entity: object): boolean {
  const { __initialized, __originalEntityData } = wrap(entity, true);
  return __initialized && !__originalEntityData;
}

export function isPostgres(em: EntityManager): boolean {
  return em.getPlatform().getDefaultSchemaName() === 'public';
}

export function isSqlite(em: EntityManager): boolean {
  return /^(Base|Better|Node)?(Sqlite|LibSql)/.test(em.getPlatform().constructor.name);
}

/** The child's relation that points back at its parent, if the child holds that key. */
export function tieOf({ entity, parent, property }: Place): EntityProperty | undefined {
  const relation = parent && property !== undefined ? propertyOf(parent.entity, property) : undefined;
  return relation && holderOf(relation) === 'child' ? propertyOf(entity, relation.mappedBy) : undefined;
}

export function describe(place: Place, name: string): Storage {
  const prop = propertyOf(place.entity, name);
  if (!prop) return 'none';
  const tie = tieOf(place);
  if (tie && (prop === tie || sharesColumn(prop, tie))) return 'parent';
  if (isRelation(prop) && !prop.mapToPk) return 'relation';
  if (prop.persist === false || prop.formula || prop.generated) return 'none';
  if (prop.primary && !place.isNew) return 'none';
  const hasDefault =
    prop.default != null ||
    (prop.defaultRaw && prop.defaultRaw !== 'null') ||
    prop.onCreate ||
    prop.autoincrement;
  return hasDefault || prop.version ? 'default' : 'column';
}

function sharesColumn({ fieldNames = [] }: EntityProperty, other: EntityProperty): boolean {
  for (const name of fieldNames) if (other.fieldNames.includes(name)) return true;
  return false;
}

export function keyType(prop: EntityProperty | undefined, isPostgres: boolean): KeyType {
  const column = prop?.columnTypes?.[0] ?? '';
  if (/^(bigint|bigserial|int8)/i.test(column)) {
    if (prop?.runtimeType === 'number') return 'number';
    return prop?.runtimeType === 'string' ? 'bigint-text' : 'bigint';
  }
  if (prop?.runtimeType === 'number' && /int|serial/i.test(column)) return isPostgres ? 'int32' : 'number';
  return column === 'uuid' || prop?.type === 'uuid' ? 'uuid' : 'other';
}
