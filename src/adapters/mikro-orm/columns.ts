import { type EntityManager, type EntityProperty, Utils, wrap } from '@mikro-orm/core';
import { type Data, entryOf } from '../../model/data.js';
import type { Place } from '../../runtime/api/adapter.js';
import { isSameNumber } from '../saving/spellings.js';
import { tickFor } from '../saving/time-versions.js';
import { ScalarReference } from './majors.js';
import { isEntity, isRelation, metaOf, propertyOf } from './mapping.js';

const DECIMAL = /^([+-]?)0*(\d+)(?:\.(\d*?)0*)?$/;
const DAY = /^\d{4}-\d\d-\d\d(?=$|T00:00:00(\.0+)?Z$)/;

export function fromColumn(held: unknown): unknown {
  return Utils.isScalarReference(held) ? held.unwrap() : held;
}

/** A value in the form that MikroORM would load it in. */
export function toColumn(entity: object, property: string, given: unknown): unknown {
  const prop = propertyOf(entity, property);
  const value = prop ? asLoaded(prop, given) : given;
  if (!prop?.ref || isRelation(prop)) return value;
  const reference = new ScalarReference(value, value !== undefined);
  reference.bind(entity, property as never);
  return reference;
}

/** A value as the database has it. */
export function toStored(em: EntityManager, prop: EntityProperty | undefined, value: unknown): unknown {
  return prop?.customType && value != null
    ? prop.customType.convertToDatabaseValue(value, em.getPlatform())
    : value;
}

export function readColumn(entity: object, property: string): unknown {
  return fromColumn((entity as Data)[property]);
}

export function writeColumn(entity: object, property: string, value: unknown): void {
  (entity as Data)[property] = toColumn(entity, property, value);
}

/** Gives that form to the columns of a new entity, which were assigned as the input has them. */
export function normalizeColumns(entity: object): void {
  if (wrap(entity, true).__originalEntityData) return;
  for (const prop of metaOf(entity).props) {
    if (prop.embedded || (prop.getter && !prop.setter) || (isRelation(prop) && !prop.mapToPk)) continue;
    const value = (entity as Data)[prop.name];
    if (value === undefined || Utils.isScalarReference(value)) continue;
    if (prop.ref || asLoaded(prop, value) !== value) writeColumn(entity, prop.name, value);
  }
}

function asLoaded(prop: EntityProperty, value: unknown): unknown {
  if (value instanceof Date && isDay(prop) && prop.runtimeType === 'string') return dayOf(value) ?? value;
  if (typeof value !== 'string' && typeof value !== 'number') return value;
  const { runtimeType, customType } = (prop.mapToPk && prop.targetMeta?.getPrimaryProps()[0]) || prop;
  // Only MikroORM's own types are known to hold what their `runtimeType` says.
  if (customType && !isDecimal(prop) && !/^_?BigIntType$/.test(customType.constructor.name)) return value;
  if (runtimeType === 'Date') return Number.isNaN(Number(new Date(value))) ? value : new Date(value);
  if (runtimeType === 'bigint') return /^-?\d+$/.test(String(value)) ? BigInt(value) : value;
  if (runtimeType === 'number') return digitsOf(value) === String(Number(value)) ? Number(value) : value;
  return runtimeType === 'string' && customType ? String(value) : value;
}

/** `path` is a property, or leads from one into an embeddable: `'price.net'`. */
export function storesAlike({ entity }: Place, path: string, stored: unknown, given: unknown): boolean {
  const prop = isEntity(entity) ? columnAt(entity, path) : undefined;
  if (!prop) return false;
  if (isDay(prop)) return dayOf(stored) !== undefined && dayOf(stored) === dayOf(given);
  if (stored instanceof Date) return Number(stored) === Number(asLoaded(prop, given));
  const isNumeric =
    isDecimal(prop) || /^(big|small|tiny|medium)?(int|serial)(eger|\d)?\b/i.test(columnOf(prop));
  return isNumeric && isSameNumber(stored, given);
}

/** None inside an embeddable that is stored as JSON, which keeps each spelling. */
function columnAt(entity: object, path: string): EntityProperty | undefined {
  if (!path.includes('.')) return propertyOf(entity, path);
  const [property = '', ...parts] = path.split('.');
  let prop = propertyOf(entity, property);
  for (const part of parts)
    prop = prop?.object || prop?.array ? undefined : entryOf(prop?.embeddedProps, part);
  return prop;
}

/** Whether the column may hold something else than the value that was written to it. */
export function mayRound(prop: EntityProperty, value: unknown): boolean {
  if (value instanceof Date) return Number(value) % tickOf(prop) !== 0;
  if (!isDecimal(prop) || value == null) return false;
  const scale = prop.scale ?? /,\s*(\d+)\)/.exec(columnOf(prop))?.[1];
  return (String(value).split('.')[1]?.length ?? 0) !== Number(scale);
}

/** The shortest time that a timestamp column can show, in milliseconds. */
export function tickOf(prop: EntityProperty): number {
  const column = columnOf(prop);
  const digits = /\((\d)\)/.exec(column)?.[1] ?? (/^timestamptz|time zone/i.test(column) ? 6 : 0);
  return tickFor(Number(digits));
}

export function columnOf(prop: EntityProperty): string {
  return prop.columnTypes?.[0] ?? '';
}

function isDecimal(prop: EntityProperty): boolean {
  return /^(decimal|numeric)/i.test(columnOf(prop));
}

export function isDay(prop: EntityProperty): boolean {
  return columnOf(prop).toLowerCase() === 'date';
}

export function dayOf(value: unknown): string | undefined {
  return DAY.exec(String(value instanceof Date ? value.toJSON() : value))?.[0];
}

/** A number as text without the zeros that do not count. As a float, a long one would lose digits. */
function digitsOf(value: unknown): string | undefined {
  const [, sign, whole, fraction] = DECIMAL.exec(String(value)) ?? [];
  return whole && `${sign === '-' ? sign : ''}${whole}${fraction ? `.${fraction}` : ''}`;
}
