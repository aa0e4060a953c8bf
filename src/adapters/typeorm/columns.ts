import type { DataSource } from 'typeorm';
import type { Data } from '../../model/data.js';
import { keyText } from '../../runtime/entity/key-text.js';
import type { Column, Relation } from './mapping.js';

export type Condition = readonly [Column, unknown];

/** What an entity holds for its own row: a column, or a relation whose foreign key is there. */
export type Slot = Column | Relation;

export function isRelation(slot: Slot): slot is Relation {
  return 'relationType' in slot;
}

/** Whether a slot is a property, or part of the embedded that it holds. */
export function isWithin({ propertyPath }: Slot, property: string): boolean {
  return propertyPath === property || propertyPath.startsWith(`${property}.`);
}

/** What these foreign key columns hold when they point at an entity. */
export function pointAt(columns: readonly Column[], entity: unknown): Condition[] {
  return columns.map((column) => [column, referenced(column, entity) ?? null]);
}

function referenced({ referencedColumn }: Column, entity: unknown): unknown {
  // TypeORM takes a bare key in the place of an entity.
  return typeof entity === 'object' && entity ? referencedColumn?.getEntityValue(entity) : entity;
}

/** A foreign key as TypeORM writes an entity that is not loaded: `{ id: 1 }`, or `null`. */
export function toReference(key: readonly Condition[]): Data | null {
  if (key.some(([, value]) => value == null)) return null;
  return toValues(key.map(([column, value]) => [column.referencedColumn as Column, value]));
}

export function toValues(key: readonly Condition[]): Data {
  const values = {};
  for (const [column, value] of key) setValue(column, values, value);
  return values;
}

/** The scalar properties that show a relation's foreign key. */
export function mirrorsOf({ joinColumns, propertyPath }: Relation): Column[] {
  return joinColumns.filter((column) => !column.isVirtual && column.propertyPath !== propertyPath);
}

/** A foreign key has no transformer of its own, unless it has a property. */
export function typed(column: Column): Column {
  return column.transformer ? column : (column.referencedColumn ?? column);
}

export function toParameter({ driver }: DataSource, [column, value]: Condition): unknown {
  return value == null ? null : driver.preparePersistentValue(value, typed(column));
}

/** A key as the text that it is compared by, since drivers and callers disagree on numbers and strings. */
export function textOf(source: DataSource, key: readonly Condition[]): string {
  return JSON.stringify(key.map((part) => keyText(toParameter(source, part))));
}

/** The names that lead to a slot. A lazy relation's own name would start a query. */
export function namesOf(slot: Slot): string[] {
  const names = slot.propertyPath.split('.');
  return isRelation(slot) && slot.isLazy ? [...names.slice(0, -1), `__${slot.propertyName}__`] : names;
}

// TypeORM's own accessors prefer a loaded relation to the scalar that mirrors its key.
export function ownValue(slot: Slot, entity: object): unknown {
  return valueAt(namesOf(slot), entity);
}

export function valueAt(names: readonly string[], entity: object): unknown {
  return names.reduce<unknown>(
    (value, name) => (value === null ? null : (value as Data | undefined)?.[name]),
    entity,
  );
}

/** For objects of ours. TypeORM's own setter would run an embedded's constructor, with its defaults. */
export function setValue(slot: Slot, object: object, value: unknown): void {
  const names = namesOf(slot);
  const last = names.pop() as string;
  let holder = object as Data;
  for (const name of names) {
    holder[name] ??= {};
    holder = holder[name] as Data;
  }
  holder[last] = value;
}
