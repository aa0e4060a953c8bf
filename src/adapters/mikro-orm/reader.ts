import {
  type EntityManager,
  type EntityMetadata,
  type EntityProperty,
  LockMode,
  wrap,
} from '@mikro-orm/core';
import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Keys } from '../../runtime/api/adapter.js';
import { groupBy } from '../saving/work.js';
import { toStored } from './columns.js';
import { type Comparable, comparableOf, parseValue } from './conditions.js';
import { filtersOf } from './filters.js';
import { nameOf } from './majors.js';
import {
  classAndSchemaOf,
  holderOf,
  isPostgres,
  isRelation,
  isSqlite,
  isToMany,
  relationOf,
} from './mapping.js';
import { joinTableOf } from './reads.js';
import { point, related, targetOf } from './relations.js';
import { anyOf, batchSize, keyOf, select, textOf } from './select.js';
import { lockWhere } from './select-locking.js';

/** What `update` reads, into a fork of its own, so that nothing comes from the caller's identity map. */
export class Reader {
  /** The lists of which only some children were asked for. */
  readonly parts: (readonly [entity: object, property: string])[] = [];
  private readonly lockMode: LockMode.PESSIMISTIC_READ | undefined;

  constructor(
    readonly em: EntityManager,
    isInSavepoint: boolean,
  ) {
    // MySQL's plain reads show the time of a transaction's first, which may be before the root was locked.
    const hasSnapshot = isInSavepoint && !isPostgres(em) && !isSqlite(em);
    this.lockMode = hasSnapshot ? LockMode.PESSIMISTIC_READ : undefined;
  }

  /** Locks first and loads then, as what a locking statement joins may be from before its wait. */
  async find(meta: EntityMetadata, where: Readonly<Data>): Promise<object[]> {
    const { em } = this;
    const conditions = Object.entries(where).map(([property, given]) => {
      const { name, column } = comparableOf(meta, property) ?? refuseCondition(meta, property);
      if (given !== null && /^json/i.test(column.columnTypes?.[0] ?? '')) refuseCondition(meta, property);
      return { name, column, value: given === null ? null : parseValue(em, column, given) };
    });
    if (conditions.some(({ value }) => value === undefined)) return [];

    const table = { meta, schema: meta.schema && meta.schema !== '*' ? meta.schema : em.schema };
    const stored = conditions.map(({ name, column, value }) => ({
      [name]: { $eq: toStored(em, column, value) },
    }));
    const rows = await lockWhere(em, table, { $and: [...stored, (await filtersOf(em, meta)).where] });
    const locked = new Set(rows.map((row) => textOf(meta.primaryKeys.map((name) => row[name]))));
    if (locked.size === 0) return [];
    const found = await this.load(
      meta,
      conditions.map(({ name, value }) => ({ [name]: { $eq: value } })),
      { limit: locked.size > 2 ? 2 : undefined },
    );
    return found.filter((entity) => locked.has(textOf(keyOf(entity))));
  }

  async fetch(parents: readonly object[], property: string, only?: Keys): Promise<object[][]> {
    const children = new Map<object, object[]>();
    for (const group of groupBy([...new Set(parents)], classAndSchemaOf).values()) {
      const prop = relationOf(group[0] as object, property);
      const keys = only?.properties.map((name) => comparableOf(prop.targetMeta as EntityMetadata, name));
      for (const batch of inBatches(group, batchSize(keyOf(group[0] as object)))) {
        const found =
          only && keys?.every((key) => key !== undefined)
            ? await this.fetchPart(batch, prop, keys, only.values)
            : await this.fetchWhole(batch, prop);
        for (const [parent, child] of found) addTo(children, parent, child);
      }
    }
    return parents.map((parent) => children.get(parent) ?? []);
  }

  private async fetchWhole(parents: readonly object[], prop: EntityProperty): Promise<[object, object][]> {
    const paths = [prop.name, ...lazyColumns(prop.targetMeta).map((name) => `${prop.name}.${name}`)];
    const options = { lockMode: this.lockMode, schema: schemaBelow(parents, prop) };
    await this.em.populate(parents as object[], paths as never, options);
    return parents.flatMap((parent) => {
      if (!isToMany(prop) && (parent as Data)[prop.name] === undefined) point(parent, prop, null);
      return related(parent, prop).map((child): [object, object] => [parent, child]);
    });
  }

  /** Asks column by column, which may find more than the keys name, but only children. */
  private async fetchPart(
    parents: readonly object[],
    prop: EntityProperty,
    keys: readonly Comparable[],
    values: Keys['values'],
  ): Promise<[object, object][]> {
    for (const parent of parents) this.parts.push([parent, prop.name]);
    const parsed = values
      .map((key) =>
        keys.map(({ column }, at) => (key[at] == null ? undefined : parseValue(this.em, column, key[at]))),
      )
      .filter((key) => !key.includes(undefined));
    const isJoined = holderOf(prop) === 'join';
    const scope = isJoined
      ? []
      : [{ [prop.mappedBy]: { $in: parents.map((each) => wrap(each, true).getPrimaryKey()) } }];
    const options = { schema: schemaBelow(parents, prop), filters: prop.filters };
    const pairs: [object, object][][] = [];
    for (const batch of inBatches(parsed, batchSize(parsed[0]))) {
      const named = keys.map(({ name }, at) => ({
        [name]: { $in: [...new Set(batch.map((key) => key[at]))] },
      }));
      const where = [...scope, ...named, ...(prop.where ? [prop.where as Data] : [])];
      const found = await this.load(prop.targetMeta as EntityMetadata, where, options);
      pairs.push(isJoined ? await this.joined(parents, prop, found) : tied(parents, prop, found));
    }
    return pairs.flat();
  }

  private async joined(
    parents: readonly object[],
    prop: EntityProperty,
    targets: readonly object[],
  ): Promise<[object, object][]> {
    if (targets.length === 0) return [];
    const { table, sides } = joinTableOf(this.em, parents[0] as object, prop.name, targets[0] as object);
    const [near, far] = sides;
    const where = { [near]: anyOf(parents.map(keyOf)), [far]: anyOf(targets.map(keyOf)) };
    const rows = await select(this.em, table, where, sides, { lockMode: this.lockMode });
    const [parentOf, targetBy] = [byKey(parents), byKey(targets)];
    return rows.map(
      (row) => [parentOf.get(textOf(row[near])), targetBy.get(textOf(row[far]))] as [object, object],
    );
  }

  private load(meta: EntityMetadata, conditions: readonly Data[], more: Data): Promise<object[]> {
    const options = {
      populate: lazyColumns(meta),
      lockMode: this.lockMode,
      cache: false,
      disableIdentityMap: false,
    };
    return this.em.find(
      nameOf(this.em, meta),
      { $and: conditions } as never,
      { ...options, ...more } as never,
    );
  }
}

function tied(
  parents: readonly object[],
  prop: EntityProperty,
  children: readonly object[],
): [object, object][] {
  const parentOf = byKey(parents);
  return children.flatMap((child): [object, object][] => {
    const key = (wrap(child, true).__originalEntityData as Data)[prop.mappedBy];
    const parent = targetOf((child as Data)[prop.mappedBy]) ?? parentOf.get(textOf(key));
    return parent ? [[parent, child]] : [];
  });
}

function byKey(entities: readonly object[]): Map<string, object> {
  return new Map(entities.map((entity) => [textOf(keyOf(entity)), entity]));
}

function schemaBelow([parent]: readonly object[], prop: EntityProperty): string | undefined {
  return prop.targetMeta?.schema === '*' ? wrap(parent as object, true).getSchema() : undefined;
}

/** A patch may merge into one, and a validator read it. */
function lazyColumns(meta: EntityMetadata | undefined): string[] {
  return (meta?.props ?? [])
    .filter((prop) => prop.lazy && !prop.formula && !prop.embedded && !isRelation(prop))
    .map(({ name }) => name);
}

function refuseCondition({ className }: EntityMetadata, property: string): never {
  throw new TypeError(
    `where.${property} is not a property of ${className} that one value can be compared with. Name a column, or a to-one relation.`,
  );
}
