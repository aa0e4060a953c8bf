import type { DataSource, EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Keys, Place } from '../../runtime/api/adapter.js';
import { distinctBy } from '../saving/work.js';
import { ALIAS, addColumns, type Key, keyBatches, keyOrder, matching } from './by-keys.js';
import { type Condition, ownValue, setValue, textOf } from './columns.js';
import { isComparable, toComparable } from './comparable.js';
import { hasHooks } from './connection.js';
import { isMysql, type LockMode, lockMode, rowsPerStatement } from './dialect.js';
import { hasJoins, joinOn, routeOf, VIA, withJoins } from './joins.js';
import type { Column, Mapping, Relation } from './mapping.js';
import type { Held, Stored } from './reads.js';
import { isKeyColumn, type Select, type Selected, selectEntities } from './selected.js';
import { addWhere } from './where.js';

/** Reads the root and the relations of one `update`, in its open transaction. */
export class Loader implements Held {
  readonly locked = new Map<object, Stored>();
  readonly freshLock: LockMode | undefined;
  private readonly source: DataSource;

  /** `isNested`: the transaction began before this update. */
  constructor(
    private readonly manager: EntityManager,
    private readonly mapping: Mapping,
    isNested: boolean,
  ) {
    this.source = mapping.source;
    // MySQL takes its snapshot at the first plain read. In a transaction of ours, that follows the root's lock.
    this.freshLock = isNested && isMysql(this.source) ? 'pessimistic_read' : undefined;
  }

  async find(type: string, where: Readonly<Data>): Promise<object[]> {
    const { source } = this;
    const meta = this.mapping.named(type);
    const query = this.select(meta).orderBy().limit(2);
    if (!addWhere(source, meta, query, where)) return [];
    lock(query, lockMode(source));
    if (!hasJoins(meta))
      return this.hold(meta, await selectEntities(source, meta, query)).map(({ entity }) => entity);

    // A statement that waits for a lock would join rows from before the wait.
    const read = addColumns(source, query.select([]), meta.primaryColumns);
    const keys = (await query.getRawMany<Data>()).map((raw) =>
      meta.primaryColumns.map((column): Condition => [column, read(raw, column)]),
    );
    if (keys.length === 0) return [];
    const joined = withJoins(meta, this.select(meta).where(...matching(source, keys, ALIAS)));
    return lock(joined, this.freshLock).getMany();
  }

  async fetch(parents: readonly Place[], property: string, only?: Keys): Promise<object[][]> {
    const relation = this.mapping.relation(parents[0] as Place, property) as Relation;
    const heldBy = ({ entity }: Place): unknown => ownValue(relation, entity);
    if (relation.isEager && parents.every((parent) => heldBy(parent) !== undefined))
      return parents.map((parent) => [heldBy(parent) ?? []].flat() as object[]);

    const lists = await this.read(parents, relation, only);
    for (const [index, { entity }] of parents.entries()) {
      const list = lists[index] as object[];
      // A constructor's `[]` would pass for the whole list.
      if (only) delete (entity as Data)[property];
      else
        (entity as Data)[property] = relation.isOneToMany || relation.isManyToMany ? list : (list[0] ?? null);
    }
    return lists;
  }

  private async read(
    parents: readonly Place[],
    relation: Relation,
    only: Keys | undefined,
  ): Promise<object[][]> {
    const { source } = this;
    const meta = relation.inverseEntityMetadata;
    const { keyOf, via } = routeOf(this.mapping, relation);
    const parentKeys = parents.map(keyOf);
    const columns = (parentKeys[0] as Key).map(([column]) => column);
    const named = only && this.parse(meta, only);
    // Children that the input names are about to be written. On MySQL, a missing key would lock a gap.
    const isHeld = named !== undefined && !via && !hasJoins(meta) && !isMysql(source);
    const most = rowsPerStatement(source, 2 * Math.max(columns.length, only?.properties.length ?? 1));
    const children = new Map<string, ObjectLiteral[]>();

    for (const batch of keyBatches(source, distinct(source, parentKeys), most)) {
      for (const keys of named ? keyBatches(source, named, most) : [undefined]) {
        const query = this.select(meta).orderBy(keyOrder(source, meta));
        if (via) query.innerJoin(via.meta.target as string, VIA, joinOn(source, via.columns));
        query.where(...matching(source, batch, via ? VIA : ALIAS, 'parent'));
        if (keys) query.andWhere(...matching(source, keys, ALIAS));
        lock(withJoins(meta, query), isHeld ? lockMode(source) : this.freshLock);
        const readVia = via && addColumns(source, query, columns, VIA);
        const found = await selectEntities(source, meta, query);
        for (const { entity, raws, valuesOf } of isHeld ? this.hold(meta, found) : found) {
          const owners = readVia
            ? raws.map((raw) => columns.map((column): Condition => [column, readVia(raw, column)]))
            : [valuesOf(columns)];
          for (const text of new Set(owners.map((key) => textOf(source, key)))) addTo(children, text, entity);
        }
      }
    }
    return parentKeys.map((key) => [...(children.get(textOf(source, key)) ?? [])]);
  }

  /** The keys that a row could have. `undefined` where the database cannot look for them, so that all are read. */
  private parse(meta: EntityMetadata, { properties, values }: Keys): Key[] | undefined {
    const columns = properties.map((name) =>
      meta.nonVirtualColumns.find(({ propertyPath }) => propertyPath === name),
    );
    if (!columns.every((column): column is Column => column !== undefined && isComparable(column)))
      return undefined;
    // A transformer may expect an object of the user's, and not its text.
    const isOpaque = columns.some(({ transformer }) => transformer);
    try {
      const keys = values.map((key) =>
        columns.map((column, index): Condition => [column, toComparable(this.source, column, key[index])]),
      );
      const possible = keys.filter((key) => key.every(([, value]) => value !== undefined));
      return isOpaque && possible.length < keys.length ? undefined : distinct(this.source, possible);
    } catch (error) {
      if (isOpaque) return undefined;
      throw error;
    }
  }

  private select({ target }: EntityMetadata): Select {
    return this.manager.createQueryBuilder<ObjectLiteral>(target, ALIAS).cache(false);
  }

  /** Notes locked rows as they are stored, so that the save need not lock them again. Hooks need a real `databaseEntity`. */
  private hold(meta: EntityMetadata, found: Selected[]): Selected[] {
    for (const { entity, valuesOf } of hasHooks(this.source) ? [] : found) {
      const databaseEntity = {};
      for (const column of meta.nonVirtualColumns) setValue(column, databaseEntity, ownValue(column, entity));
      this.locked.set(entity, {
        databaseEntity,
        valuesOf: (columns) =>
          columns.flatMap((column) =>
            isKeyColumn(column) ? valuesOf([column]) : [[column, ownValue(column, databaseEntity)] as const],
          ),
      });
    }
    return found;
  }
}

function lock(query: Select, mode: LockMode | undefined): Select {
  return mode ? query.setLock(mode) : query;
}

function distinct(source: DataSource, keys: readonly Key[]): Key[] {
  return distinctBy(keys, (key) => textOf(source, key));
}
