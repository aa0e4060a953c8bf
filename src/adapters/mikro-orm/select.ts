import { type EntityManager, type EntityMetadata, Utils, wrap } from '@mikro-orm/core';
import { type Data, isPlainData } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { keyText } from '../../runtime/entity/key-text.js';
import { nameOf } from './majors.js';

export interface Table {
  readonly meta: EntityMetadata;
  readonly schema: string | undefined;
}

/** The parts of a key, as the database has them. */
export type Key = readonly unknown[];

export function partsOf(value: unknown): Key {
  if (typeof value !== 'object') return [value];
  return Array.isArray(value) || isPlainData(value) ? Object.values(value).flatMap(partsOf) : [value];
}

export function keyOf(entity: object): Key {
  return partsOf(wrap(entity, true).getPrimaryKey(true));
}

export function textOf(value: unknown): string {
  const only = Array.isArray(value) && value.length === 1 ? value[0] : value;
  // Nearly every key is one of these, and a save asks several times for each row.
  if (typeof only === 'number' || typeof only === 'string') return `=${only}`;
  const parts = partsOf(value);
  return parts.length === 1 && parts[0] != null
    ? `=${keyText(parts[0])}`
    : JSON.stringify(parts.map(keyText));
}

export function anyOf(keys: readonly Key[]): Data {
  return { $in: keys.map((key) => (key.length === 1 ? key[0] : key)) };
}

export function whereKeyIn(meta: EntityMetadata, keys: readonly Key[]): Data {
  return { [Utils.getPrimaryKeyHash(meta.primaryKeys)]: anyOf(keys) };
}

/** PostgreSQL nests one level for each tuple of a list, so those come in far smaller batches. */
export function batchSize(key: Key | undefined): number {
  return key && key.length > 1 ? 1000 : 10_000;
}

/** Reads past the identity map and the filters. Values go in and come out as the database has them. */
export function select(
  em: EntityManager,
  table: Table,
  where: Data,
  fields: string[],
  more?: Data,
): Promise<Data[]> {
  const options = {
    ctx: em.getTransactionContext(),
    schema: table.schema,
    connectionType: 'write',
    fields,
    ...more,
  };
  return em.getDriver().find(nameOf(em, table.meta), where, options as never);
}

/** The stored rows of entities, by position. */
export async function selectByKeys(
  meta: EntityMetadata,
  entities: readonly object[],
  read: (keys: readonly Key[]) => Promise<Data[]>,
): Promise<(Data | undefined)[]> {
  const keys = entities.map(keyOf);
  const size = batchSize(keys[0]);
  // The database orders each batch, so several must follow an order too.
  const ordered = keys.length > size ? [...keys].sort(compareKeys) : keys;
  const found = new Map<string, Data>();
  for (const batch of inBatches(ordered, size)) {
    for (const row of await read(batch)) found.set(textOf(meta.primaryKeys.map((name) => row[name])), row);
  }
  return keys.map((key) => found.get(textOf(key)));
}

function compareKeys(a: Key, b: Key): number {
  const at = a.findIndex((part, index) => keyText(part) !== keyText(b[index]));
  return at === -1 ? 0 : (a[at] as number) < (b[at] as number) ? -1 : 1;
}
