import { type EntityMetadata, type EntityProperty, ReferenceKind, wrap } from '@mikro-orm/core';
import type { Place, Storage } from '../../runtime/api/adapter.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder } from '../saving/store.js';

export function metaOf(entity: object): EntityMetadata {
  const meta = wrap(entity, true).__meta;
  if (meta) return meta;
  throw new TypeError(
    'mikroOrmAdapter needs MikroORM entities, but got a plain object. Load it with the EntityManager, or make it with its class.',
  );
}

export function propertyOf(entity: object, name: string): EntityProperty | undefined {
  const { properties } = metaOf(entity);
  return Object.hasOwn(properties, name) ? properties[name] : undefined;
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

/** The scalar and embedded properties, as the entity has them. */
export function columnsOf(meta: EntityMetadata): EntityProperty[] {
  return meta.props.filter(
    (prop) => !isRelation(prop) && !prop.embedded && prop.persist !== false && prop.userDefined !== false,
  );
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
  if (tie && (prop === tie || prop.fieldNames?.some((field) => tie.fieldNames.includes(field))))
    return 'parent';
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

export function keyType(prop: EntityProperty | undefined, isPostgres: boolean): KeyType {
  const column = prop?.columnTypes?.[0] ?? '';
  if (/^(bigint|bigserial|int8)/i.test(column)) {
    if (prop?.runtimeType === 'number') return 'number';
    return prop?.runtimeType === 'string' ? 'bigint-text' : 'bigint';
  }
  if (prop?.runtimeType === 'number' && /int|serial/i.test(column)) return isPostgres ? 'int32' : 'number';
  return column === 'uuid' || prop?.type === 'uuid' ? 'uuid' : 'other';
}
