import { type EntityManager, type EntityMetadata, wrap } from '@mikro-orm/core';
import { type Data, entryOf, isPlainData } from '../../model/data.js';
import { nameOf } from './majors.js';
import { holderOf, isRelation } from './mapping.js';
import { selectByKeys, type Table, textOf } from './select.js';
import { selectLocking } from './select-locking.js';

/** The condition of an entity's active filters, such as a soft delete's, and the columns that it reads. */
interface Filters {
  readonly where: Data;
  readonly properties: readonly string[];
}

interface Filtering {
  applyFilters(name: string, where: Data, options: Data, type: 'read'): Promise<Data | undefined>;
}

export async function filtersOf(em: EntityManager, meta: EntityMetadata): Promise<Filters> {
  // It throws for a filter whose arguments the application gives query by query, and those we cannot know.
  const where = await (em as unknown as Filtering)
    .applyFilters(nameOf(em, meta), {}, {}, 'read')
    .catch(() => ({}));
  return { where: where ?? {}, properties: propertiesIn(meta, where) };
}

function propertiesIn(meta: EntityMetadata, where: unknown): string[] {
  if (Array.isArray(where)) return where.flatMap((each) => propertiesIn(meta, each));
  return Object.entries(isPlainData(where) ? where : {}).flatMap(([name, value]) => {
    const prop = entryOf(meta.properties, name);
    if (!prop) return propertiesIn(meta, value);
    return prop.persist !== false && (!isRelation(prop) || holderOf(prop) === 'parent') ? [name] : [];
  });
}

/**
 * The entities that another writer has put out of the filters' sight. One that the application loaded
 * in spite of them, say to restore it, still has the values that it was loaded with, and is not asked about.
 */
export async function filteredOut(
  em: EntityManager,
  table: Table,
  { where, properties }: Filters,
  entities: readonly object[],
  stored: readonly (Data | undefined)[],
): Promise<Set<object>> {
  if (properties.length === 0) return new Set();
  const changed = entities.filter((entity, index) => {
    const [loaded, row] = [wrap(entity, true).__originalEntityData as Data | undefined, stored[index]];
    return row && properties.some((name) => !isSame(loaded?.[name], row[name]));
  });
  const visible = await selectByKeys(table.meta, changed, (keys) =>
    selectLocking(em, table, keys, table.meta.primaryKeys, where),
  );
  return new Set(changed.filter((_, index) => !visible[index]));
}

function isSame(loaded: unknown, stored: unknown): boolean {
  // A snapshot may keep a time as a number.
  const plain = (value: unknown): unknown => (value instanceof Date ? Number(value) : (value ?? null));
  return textOf(plain(loaded)) === textOf(plain(stored));
}
