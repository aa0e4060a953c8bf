import { ChangeSetType, type EntityManager, type EntityProperty, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { groupBy, type Work } from '../saving/work.js';
import { mayRound, readColumn } from './columns.js';
import type { Change } from './flush.js';
import { isLink, isRelation, isSqlite, isToMany, metaOf } from './mapping.js';
import { select, selectByKeys } from './select.js';
import type { Twins } from './twins.js';

/** Reads what a flush leaves stale: formulas, values that a column rounds, and a second property of a written column. */
export async function readBack(
  em: EntityManager,
  work: Work,
  twins: Twins,
  written: readonly Change[],
): Promise<void> {
  const names = new Map<object, string[]>();
  for (const { entity, columns, op } of work.rows)
    if (op !== 'remove') names.set(twins.find(entity)?.entity ?? entity, [...columns]);
  for (const { entity, payload, type } of written) {
    if (type !== ChangeSetType.DELETE)
      names.set(entity, Object.keys(payload).concat(names.get(entity) ?? []));
  }
  const tableOf = (entity: object): string => `${wrap(entity, true).getSchema()}.${metaOf(entity).className}`;
  for (const group of groupBy([...names.keys()], tableOf).values()) {
    const meta = metaOf(group[0] as object);
    const suspects = suspectsOf(em, meta.props);
    const fields = new Set<string>();
    const stale = group.filter((entity) => {
      const found = suspects.filter(({ isStale }) => isStale(entity, names.get(entity) as string[]));
      for (const { name } of found) fields.add(name);
      return found.length > 0 && wrap(entity, true).__managed;
    });
    if (stale.length === 0) continue;
    const table = { meta, schema: wrap(group[0] as object, true).getSchema() };
    const rows = await selectByKeys(meta, stale, (where) =>
      select(em, table, where, [...meta.primaryKeys, ...fields]),
    );
    for (const [index, entity] of stale.entries()) {
      const own = suspects.filter(({ isStale }) => isStale(entity, names.get(entity) as string[]));
      const row = rows[index];
      if (row) hydrate(em, entity, Object.fromEntries(own.map(({ name }) => [name, row[name] ?? null])));
    }
  }
}

interface Suspect {
  readonly name: string;
  isStale(entity: object, written: readonly string[]): boolean;
}

function suspectsOf(em: EntityManager, props: readonly EntityProperty[]): Suspect[] {
  const columns = props.filter(
    (prop) => !isToMany(prop) && !prop.embeddedProps && (!isRelation(prop) || prop.owner),
  );
  return columns.flatMap((prop): Suspect[] => {
    const { name } = prop;
    if (prop.primary || (prop.getter && !prop.setter)) return [];
    if (prop.formula)
      return [{ name, isStale: (entity) => !prop.lazy || readColumn(entity, name) !== undefined }];
    if (prop.persist === false) {
      const owners = columns.filter(
        (other) => other !== prop && other.fieldNames?.includes(prop.fieldNames?.[0] as string),
      );
      const isStale = (entity: object, written: readonly string[]): boolean =>
        owners.some((owner) => written.includes(owner.name)) &&
        !agree(entity, prop, owners[0] as EntityProperty);
      return owners.length > 0 ? [{ name, isStale }] : [];
    }
    if (prop.embedded || isRelation(prop) || prop.version || isSqlite(em)) return [];
    return [
      {
        name,
        isStale: (entity, written) => written.includes(name) && mayRound(prop, readColumn(entity, name)),
      },
    ];
  });
}

function agree(entity: object, ...props: EntityProperty[]): boolean {
  const [a, b] = props.map((prop) => {
    const value = (entity as Data)[prop.name];
    return isLink(prop) && value ? wrap(value, true).getPrimaryKey() : value;
  });
  return a === b;
}

function hydrate(em: EntityManager, entity: object, data: Data): void {
  const meta = metaOf(entity);
  em.config
    .getHydrator(em.getMetadata())
    .hydrate(entity, meta, data, em.getEntityFactory(), 'full', false, true, wrap(entity, true).getSchema());
  const [stored, now] = [
    wrap(entity, true).__originalEntityData as Data,
    em.getComparator().prepareEntity(entity) as Data,
  ];
  const read = Object.keys(data).filter((name) => name in now);
  wrap(entity, true).__originalEntityData = {
    ...stored,
    ...Object.fromEntries(read.map((name) => [name, now[name]])),
  };
}
