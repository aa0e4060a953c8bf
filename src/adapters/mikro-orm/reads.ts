import { type EntityManager, type EntityMetadata, type EntityProperty, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Locked, Pair, Reads } from '../saving/store.js';
import { distinctBy, groupBy } from '../saving/work.js';
import { toStored } from './columns.js';
import { filteredOut, filtersOf } from './filters.js';
import { schemaOf } from './layout.js';
import { tableMeta } from './majors.js';
import { describe, holderOf, metaOf, propertyOf, relationOf, tieOf } from './mapping.js';
import {
  anyOf,
  batchSize,
  type Key,
  keyOf,
  partsOf,
  select,
  selectByKeys,
  type Table,
  textOf,
} from './select.js';
import { selectLocking } from './select-locking.js';

export function readsOf(em: EntityManager): Reads {
  return {
    lock: (rows) => lock(em, rows),
    areTaken: (rows) => areTaken(em, rows),
    areJoined: (pairs) => areJoined(em, pairs),
  };
}

function tableOf(em: EntityManager, row: Row): Table {
  return { meta: tableMeta(metaOf(row.entity)), schema: schemaOf(em, row) };
}

async function lock(em: EntityManager, rows: readonly Row[]): Promise<(Locked | undefined)[]> {
  const table = tableOf(em, rows[0] as Row);
  const filters = await filtersOf(em, table.meta);
  const fields = new Set([...table.meta.primaryKeys, ...filters.properties]);
  for (const row of rows) {
    const tie = tieOf(row);
    if (tie) fields.add(tie.name);
    if (row.version) fields.add(row.version.property);
    for (const { property } of row.relations)
      if (holderOf(relationOf(row.entity, property)) === 'parent') fields.add(property);
  }
  const entities = rows.map(({ entity }) => entity);
  const found = await selectByKeys(table.meta, entities, (keys) =>
    selectLocking(em, table, keys, [...fields]),
  );
  const hidden = await filteredOut(em, table, filters, entities, found);

  // Most rows point at one parent.
  const keyTexts = new Map<object, string>();
  return rows.map((row, index) => {
    const stored = found[index];
    if (!stored || hidden.has(row.entity)) return undefined;
    const pointsAt = (property: string, entity: object): boolean => {
      if (!keyTexts.has(entity)) keyTexts.set(entity, textOf(keyOf(entity)));
      return textOf(stored[property]) === keyTexts.get(entity);
    };
    return {
      version: row.version && versionOf(em, row.entity, row.version.property, stored),
      isUnder: (parent) => pointsAt((tieOf(row) as EntityProperty).name, parent.entity),
      pointsAt,
    };
  });
}

function versionOf(em: EntityManager, entity: object, property: string, stored: Data): unknown {
  const type = propertyOf(entity, property)?.customType;
  const value = stored[property];
  return type && value != null ? type.convertToJSValue(value, em.getPlatform()) : value;
}

async function areTaken(em: EntityManager, rows: readonly Row[]): Promise<boolean[]> {
  const taken = new Set<Row>();
  for (const group of groupBy(rows, (row) => tieOf(row)?.name ?? '').values()) {
    const first = group[0] as Row;
    const key = first.key.filter((name) => describe(first, name) !== 'parent');
    const isUnique =
      metaOf(first.entity).primaryKeys.every((name) => key.includes(name)) ||
      key.some((name) => propertyOf(first.entity, name)?.unique);
    const tie = isUnique ? undefined : tieOf(first);
    const asked = tie ? group.filter(({ parent }) => !parent?.isNew) : group;
    const tuples = asked.map(({ entity, parent }) => [
      ...key.map((name) => partsOf(toStored(em, propertyOf(entity, name), (entity as Data)[name]))),
      ...(tie && parent ? [keyOf(parent.entity)] : []),
    ]);
    const answers = await areStored(em, tableOf(em, first), tie ? [...key, tie.name] : key, tuples);
    for (const [index, row] of asked.entries()) if (answers[index]) taken.add(row);
  }
  return rows.map((row) => taken.has(row));
}

function areJoined(em: EntityManager, pairs: readonly Pair[]): Promise<boolean[]> {
  const { parent, property, entity } = pairs[0] as Pair;
  const { table, sides } = joinTableOf(em, parent.entity, property, entity);
  const tuples = pairs.map((pair) => [keyOf(pair.parent.entity), keyOf(pair.entity)]);
  return areStored(em, table, sides, tuples);
}

/** The table that joins two entities, and its properties for the parent and the target. */
export function joinTableOf(
  em: EntityManager,
  parent: object,
  property: string,
  target: object,
): { table: Table; sides: [string, string] } {
  const prop = relationOf(parent, property);
  const meta: EntityMetadata = em.getMetadata().get(prop.pivotEntity);
  const side = (columns: readonly string[]): string =>
    meta.relations.find(({ fieldNames }) => String(fieldNames) === String(columns))?.name as string;
  const owner = prop.owner ? parent : target;
  const schema = meta.schema === '*' ? (wrap(owner, true).getSchema() ?? em.schema) : meta.schema;
  return { table: { meta, schema }, sides: [side(prop.joinColumns), side(prop.inverseJoinColumns)] };
}

/** Whether a row has each tuple of values. It asks column by column, which every database does well. */
async function areStored(
  em: EntityManager,
  table: Table,
  fields: string[],
  tuples: readonly Key[][],
): Promise<boolean[]> {
  const found = new Set<string>();
  for (const batch of inBatches(tuples, Math.min(...(tuples[0] ?? [[]]).map(batchSize)))) {
    const distinct = (at: number): Key[] =>
      distinctBy(
        batch.map((tuple) => tuple[at] as Key),
        textOf,
      );
    const where = Object.fromEntries(fields.map((name, at) => [name, anyOf(distinct(at))]));
    for (const row of await select(em, table, where, fields))
      found.add(textOf(fields.map((name) => row[name])));
  }
  return tuples.map((tuple) => found.has(textOf(tuple)));
}
