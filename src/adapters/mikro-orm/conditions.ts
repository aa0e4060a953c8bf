import type { EntityManager, EntityMetadata, EntityProperty } from '@mikro-orm/core';
import { entryOf } from '../../model/data.js';
import { parseKey } from '../saving/keys.js';
import { columnOf, dayOf, isDay, toStored } from './columns.js';
import { isPostgres, isRelation, isToMany, keyType } from './mapping.js';

/** A property that a query can compare with a value. */
export interface Comparable {
  /** What to call it in the query. A second property of a column goes by the one that stores it. */
  readonly name: string;
  /** The scalar that gives the value its type: for a relation, its target's key. */
  readonly column: EntityProperty;
}

const NUMBER = /^-?\d{1,300}(\.\d{1,300})?(e[+-]?\d\d?)?$/;
const TIME = /^([01]\d|2[0-3]):[0-5]\d(:[0-5]\d(\.\d{1,6})?)?$/;

export function comparableOf(meta: EntityMetadata, name: string): Comparable | undefined {
  const prop = entryOf(meta.properties, name);
  if (!prop || isToMany(prop) || prop.embeddedProps) return undefined;
  if (isRelation(prop)) {
    const [key, other] = prop.targetMeta?.primaryKeys ?? [];
    const column = key && !other && comparableOf(prop.targetMeta as EntityMetadata, key)?.column;
    return column ? { name, column } : undefined;
  }
  if (prop.persist !== false || prop.formula) return { name, column: prop };
  const source = meta.props.find(
    (each) =>
      each.persist !== false && each.fieldNames && String(each.fieldNames) === String(prop.fieldNames),
  );
  return source && comparableOf(meta, source.name);
}

/** A value as its column's type has it. `undefined` if no row could, where a database would fail or guess. */
export function parseValue(em: EntityManager, prop: EntityProperty, value: unknown): unknown {
  if (value instanceof Uint8Array)
    return /blob|binary|bytea/i.test(columnOf(prop)) ? Buffer.from(value) : undefined;
  const text = value instanceof Date ? value.toJSON() : String(value);
  if (text.includes('\0')) return undefined;
  if (prop.enum && prop.items?.length) return prop.items.find((item) => String(item) === text);
  if (prop.runtimeType === 'boolean') return typeof value === 'boolean' ? value : undefined;
  const mapped = mappedKey(em, prop, value);
  if (mapped !== undefined) {
    const stored = keyType({ ...prop, runtimeType: 'number' }, isPostgres(em));
    return parseKey(mapped, stored) === undefined ? undefined : value;
  }
  const type = keyType(prop, isPostgres(em));
  if (type !== 'other') return parseKey(text, type);
  if (isDay(prop) || prop.runtimeType === 'Date') return parseTime(prop, text);
  if (/^(decimal|numeric|real|double|float)/i.test(columnOf(prop)))
    return NUMBER.test(text) ? (prop.runtimeType === 'number' ? Number(text) : text) : undefined;
  if (/^time\b/i.test(columnOf(prop))) return TIME.test(text) ? text : undefined;
  // What a custom type takes is its own affair.
  if (prop.customType) return value;
  return typeof value === 'boolean' || value instanceof Date ? undefined : text;
}

/** What a custom type stores in an integer or UUID column for a key, where that is another text than the key's own. */
export function mappedKey(em: EntityManager, prop: EntityProperty | undefined, key: unknown): unknown {
  if (!prop?.customType || keyType({ ...prop, runtimeType: 'number' }, false) === 'other') return undefined;
  try {
    const stored = toStored(em, prop, key);
    return String(stored) === String(key) ? undefined : stored;
  } catch {
    return undefined;
  }
}

function parseTime(prop: EntityProperty, text: string): Date | string | undefined {
  const [day, time] = [text.slice(0, 10), new Date(text)];
  // `Date` takes 30 February, and the year 0, which PostgreSQL does not.
  if (new Date(day).toJSON()?.slice(0, 10) !== day || !/^(?!0000)\d{4}-/.test(time.toJSON() ?? ''))
    return undefined;
  return prop.runtimeType === 'Date' ? time : dayOf(text);
}
