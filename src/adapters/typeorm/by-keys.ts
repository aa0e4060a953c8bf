import type { DataSource, EntityManager, EntityMetadata, ObjectLiteral, SelectQueryBuilder } from 'typeorm';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { type Condition, toParameter, typed } from './columns.js';
import { type LockMode, ROWS_PER_CHAIN, rowsPerStatement } from './dialect.js';
import type { Column } from './mapping.js';

/** Values for some columns. The keys of one statement have the same columns. */
export type Key = readonly Condition[];

export const ALIAS = 'row';

/** As many keys at a time as one statement takes. */
export function keyBatches(source: DataSource, keys: readonly Key[], most = 10_000): Iterable<Key[]> {
  const width = keys[0]?.length ?? 1;
  const size = Math.min(most, rowsPerStatement(source, width));
  return inBatches(keys, varying(keys).length > 1 ? Math.min(size, ROWS_PER_CHAIN) : size);
}

/** The arguments of a `where` for rows with these keys. Names come from the metadata, and values are parameters. */
export function matching(
  source: DataSource,
  keys: readonly Key[],
  alias?: string,
  label = 'key',
): [string, ObjectLiteral] {
  const parameters: unknown[] = [];
  const parameter = (value: unknown): string => `${label}${parameters.push(value) - 1}`;
  const name = ([column]: Condition): string => nameOf(source, column, alias);
  const equals = (part: Condition): string => `${name(part)} = :${parameter(toParameter(source, part))}`;
  const among = (part: Condition, index: number): string =>
    `${name(part)} IN (:...${parameter(keys.map((key) => toParameter(source, key[index] as Condition)))})`;

  const differing = varying(keys);
  const terms =
    differing.length > 1
      ? keys.map((key) => key.map(equals))
      : [(keys[0] as Key).map((part, index) => (index === differing[0] ? among(part, index) : equals(part)))];
  return [
    `(${terms.map((term) => term.join(' AND ')).join(' OR ')})`,
    Object.fromEntries(parameters.map((value, index) => [`${label}${index}`, value])),
  ];
}

/** The positions at which keys differ. Those under one parent often share all but one. */
function varying(keys: readonly Key[]): number[] {
  return (keys[0] ?? []).flatMap(([, value], index) =>
    keys.some((key) => key[index]?.[1] !== value) ? [index] : [],
  );
}

/** Selects rows as they are now, soft-deleted or not. */
export function selectByKeys(
  manager: EntityManager,
  source: DataSource,
  meta: EntityMetadata,
  keys: readonly Key[],
): SelectQueryBuilder<ObjectLiteral> {
  return manager
    .createQueryBuilder<ObjectLiteral>(meta.target, ALIAS)
    .withDeleted()
    .cache(false)
    .where(...matching(source, keys, ALIAS))
    .orderBy(keyOrder(source, meta));
}

export function keyOrder(source: DataSource, { primaryColumns }: EntityMetadata): Record<string, 'ASC'> {
  return Object.fromEntries(primaryColumns.map((column) => [nameOf(source, column, ALIAS), 'ASC']));
}

/** Adds columns to a select, hidden ones and foreign keys too. Returns how to get them from a raw row. */
export function addColumns(
  source: DataSource,
  query: SelectQueryBuilder<ObjectLiteral>,
  columns: readonly Column[],
  from = ALIAS,
): (raw: Data, column: Column) => unknown {
  const aliases = new Map<string, string>();
  for (const column of columns) {
    if (aliases.has(column.databaseName)) continue;
    const alias = `patch_${from}_${aliases.size}`;
    aliases.set(column.databaseName, alias);
    query.addSelect(nameOf(source, column, from), alias);
  }
  return (raw, column) =>
    source.driver.prepareHydratedValue(raw[aliases.get(column.databaseName) as string], typed(column));
}

/** Reads some columns of the rows with these keys, without making entities. */
export async function readByKeys(
  manager: EntityManager,
  source: DataSource,
  meta: EntityMetadata,
  keys: readonly Key[],
  columns: readonly Column[] = [],
  lock?: LockMode,
): Promise<{ key: Key; get(column: Column): unknown }[]> {
  const keyColumns = (keys[0] ?? []).map(([column]) => column);
  const found = [];
  for (const batch of keyBatches(source, keys)) {
    const query = selectByKeys(manager, source, meta, batch).select([]);
    if (lock) query.setLock(lock);
    const read = addColumns(source, query, [...keyColumns, ...columns]);
    for (const raw of await query.getRawMany<Data>()) {
      const key = keyColumns.map((column): Condition => [column, read(raw, column)]);
      found.push({ key, get: (column: Column) => read(raw, column) });
    }
  }
  return found;
}

export function nameOf({ driver }: DataSource, { databaseName }: Column, alias?: string): string {
  return (alias ? `${driver.escape(alias)}.` : '') + driver.escape(databaseName);
}
