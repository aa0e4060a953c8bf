import { type EntityManager, type EntityProperty, wrap } from '@mikro-orm/core';
import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { groupBy, type Work } from '../saving/work.js';
import { mayRound, readColumn } from './columns.js';
import type { Change } from './flush.js';
import { classAndSchemaOf, holderOf, isRelation, isSqlite, metaOf } from './mapping.js';
import { partsOf, select, selectByKeys, whereKeyIn } from './select.js';
import type { Twins } from './twins.js';

/** By entity, the properties that were written. */
type Written = ReadonlyMap<object, readonly string[]>;

/** Renews what a flush leaves stale: formulas, values that a column rounds, and a second property of a written column. */
export async function readBack(
  em: EntityManager,
  work: Work,
  twins: Twins,
  changes: readonly Change[],
): Promise<void> {
  const written = new Map<object, readonly string[]>();
  for (const { entity, columns } of work.rows) written.set(twins.find(entity)?.entity ?? entity, columns);
  for (const { entity, payload } of changes)
    written.set(entity, Object.keys(payload).concat(written.get(entity) ?? []));
  const stored = [...written.keys()].filter((entity) => wrap(entity, true).__managed);
  for (const entities of groupBy(stored, classAndSchemaOf).values()) {
    const columns = metaOf(entities[0] as object).props.filter(
      (prop) =>
        !prop.embeddedProps &&
        !(prop.getter && !prop.setter) &&
        (!isRelation(prop) || holderOf(prop) === 'parent'),
    );
    alignShadows(em, entities, columns, written);
    await readStale(em, entities, columns, written);
  }
}

/** A property with `persist: false` may show another's column, as a relation beside its foreign key does. */
function alignShadows(
  em: EntityManager,
  entities: readonly object[],
  columns: readonly EntityProperty[],
  written: Written,
): void {
  for (const shadow of columns.filter(
    (prop) => prop.persist === false && prop.fieldNames?.length === 1 && !prop.embedded,
  )) {
    const column = shadow.fieldNames[0] as string;
    const source = columns.find((prop) => prop.persist !== false && prop.fieldNames?.includes(column));
    if (!source) continue;
    for (const entity of entities.filter((each) => written.get(each)?.includes(source.name))) {
      const value = (wrap(entity, true).__originalEntityData as Data)[source.name];
      hydrate(em, entity, { [shadow.name]: partsOf(value)[source.fieldNames.indexOf(column)] ?? null });
    }
  }
}

async function readStale(
  em: EntityManager,
  entities: readonly object[],
  columns: readonly EntityProperty[],
  written: Written,
): Promise<void> {
  // SQLite stores what it is given.
  const rounds = !isSqlite(em);
  const suspects = columns.filter(
    (prop) => prop.formula || (rounds && !isRelation(prop) && !prop.primary && !prop.version),
  );
  const stale = new Map<object, string[]>();
  for (const entity of entities) {
    for (const prop of suspects) {
      const { name, formula, lazy } = prop;
      const isStale = formula
        ? !lazy || readColumn(entity, name) !== undefined
        : written.get(entity)?.includes(name) && mayRound(prop, readColumn(entity, name));
      if (isStale) addTo(stale, entity, name);
    }
  }
  const first = entities[0] as object;
  const table = { meta: metaOf(first), schema: wrap(first, true).getSchema() };
  const fields = [...table.meta.primaryKeys, ...new Set([...stale.values()].flat())];
  const rows = await selectByKeys(table.meta, [...stale.keys()], (keys) =>
    select(em, table, whereKeyIn(table.meta, keys), fields),
  );
  for (const [index, [entity, names]] of [...stale].entries()) {
    const row = rows[index];
    if (row) hydrate(em, entity, Object.fromEntries(names.map((name) => [name, row[name] ?? null])));
  }
}

function hydrate(em: EntityManager, entity: object, data: Data): void {
  const wrapped = wrap(entity, true);
  em.config
    .getHydrator(em.getMetadata())
    .hydrate(entity, metaOf(entity), data, em.getEntityFactory(), 'full', false, true, wrapped.getSchema());
  const now = em.getComparator().prepareEntity(entity) as Data;
  const read = Object.keys(data).filter((name) => name in now);
  wrapped.__originalEntityData = {
    ...wrapped.__originalEntityData,
    ...Object.fromEntries(read.map((name) => [name, now[name]])),
  };
}
