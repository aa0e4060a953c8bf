import type { ObjectLiteral } from 'typeorm';
import type { Data } from '../../model/data.js';
import type { Column, Relation } from './mapping.js';

export type Condition = readonly [Column, unknown];

/** What these foreign key columns hold when they point at an entity. */
export function pointAt(columns: readonly Column[], entity: object | null | undefined): Condition[] {
  return columns.map((column) => [
    column,
    entity ? (column.referencedColumn?.getEntityValue(entity) ?? null) : null,
  ]);
}

export function keyMap({ inverseEntityMetadata, joinColumns }: Relation, entity: object): ObjectLiteral {
  const map = { ...inverseEntityMetadata.getEntityIdMap(entity) };
  for (const [column, value] of pointAt(joinColumns, entity))
    column.referencedColumn?.setEntityValue(map, value);
  return map;
}

// TypeORM's own accessors prefer a loaded relation to the scalar that mirrors its key.
export function ownValue({ propertyPath }: Column, entity: object): unknown {
  return propertyPath
    .split('.')
    .reduce<unknown>((value, name) => (value === null ? null : (value as Data | undefined)?.[name]), entity);
}

export function setValue({ propertyPath }: Column, entity: object, value: unknown): void {
  const names = propertyPath.split('.');
  const last = names.pop() as string;
  let holder = entity as Data;
  for (const name of names) {
    holder[name] ??= {};
    holder = holder[name] as Data;
  }
  holder[last] = value;
}
