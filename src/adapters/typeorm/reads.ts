import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Locked, Pair, Reads } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import { addColumns, type Key, keyBatches, readByKeys, selectByKeys } from './by-keys.js';
import { type Condition, ownValue, pointAt, setValue, textOf, toReference } from './columns.js';
import { lockMode, ROWS_PER_CHAIN } from './dialect.js';
import { baseOf, type Column, type Mapping, type Relation } from './mapping.js';

/** A locked row. It serves as TypeORM's `databaseEntity`, so nothing is loaded twice. */
export interface Stored {
  readonly databaseEntity: ObjectLiteral;
  /** The values of its primary key, of a foreign key or of its version. */
  valuesOf(columns: readonly Column[]): Key;
}

const IN_KEY_ORDER = new Intl.Collator('en', { numeric: true });

export class TypeOrmReads implements Reads {
  readonly stored = new Map<Row, Stored>();

  constructor(
    private readonly manager: EntityManager,
    private readonly mapping: Mapping,
  ) {}

  async lock(rows: readonly Row[]): Promise<(Locked | undefined)[]> {
    const { mapping } = this;
    const metas = [...new Set(rows.map((row) => mapping.meta(row)))];
    const base = baseOf(metas[0] as EntityMetadata);
    const columns = new Set(metas.flatMap(({ columns }) => columns.filter(isNeeded)));
    for (const row of rows) for (const column of this.versionColumns(row)) columns.add(column);
    const lists = this.listsForSubscribers(rows);
    // TypeORM loads the keys of a list with a chain of ORs.
    const hasLists = lists.length > 0 || base.relationIds.some(({ relation }) => !relation.isWithJoinColumn);

    const keys = rows.map((row) => mapping.primaryKey(row));
    const texts = new Map<Key, string>(keys.map((key) => [key, textOf(mapping.source, key)]));
    const sorted = keys.toSorted((a, b) => IN_KEY_ORDER.compare(texts.get(a) ?? '', texts.get(b) ?? ''));
    const found = new Map<string, Stored>();
    for (const batch of keyBatches(mapping.source, sorted, hasLists ? ROWS_PER_CHAIN : undefined)) {
      for (const stored of await this.lockBatch(base, batch, [...columns], lists))
        found.set(textOf(mapping.source, stored.valuesOf(base.primaryColumns)), stored);
    }
    return rows.map((row, index) => {
      const stored = found.get(texts.get(keys[index] as Key) as string);
      return stored && !this.isSoftDeleted(row, stored) ? this.keep(row, stored) : undefined;
    });
  }

  async areTaken(rows: readonly Row[]): Promise<boolean[]> {
    const taken = new Set<Row>();
    for (const group of groupBy(rows, (row) => this.mapping.tie(row)?.propertyPath ?? '').values()) {
      const first = group[0] as Row;
      const meta = this.mapping.meta(first);
      const columns = first.key.flatMap((property) => this.mapping.columns(first, property));
      const isScoped = !isUnique(meta, columns);
      const keys = group.map((row) => [
        ...columns.map((column): Condition => [column, ownValue(column, row.entity)]),
        ...(isScoped ? this.mapping.scope(row) : []),
      ]);
      const answers = await this.exist(baseOf(meta), keys);
      for (const [index, row] of group.entries()) if (answers[index]) taken.add(row);
    }
    return rows.map((row) => taken.has(row));
  }

  areJoined(pairs: readonly Pair[]): Promise<boolean[]> {
    const { meta } = this.mapping.junctionRow(pairs[0] as Pair);
    return this.exist(
      meta,
      pairs.map((pair) => this.mapping.junctionRow(pair).key),
    );
  }

  private async exist(meta: EntityMetadata, keys: readonly Key[]): Promise<boolean[]> {
    const { source } = this.mapping;
    const texts = keys.map((key) => textOf(source, key));
    const rows = await readByKeys(this.manager, source, meta, keys);
    const found = new Set(rows.map(({ key }) => textOf(source, key)));
    // A row that nobody asked for was matched by a collation, such as MySQL's, that overlooks case.
    const asked = new Set(texts);
    const folded = new Set([...found].filter((text) => !asked.has(text)).map((text) => text.toLowerCase()));
    return texts.map((text) => found.has(text) || folded.has(text.toLowerCase()));
  }

  private async lockBatch(
    meta: EntityMetadata,
    keys: readonly Key[],
    columns: readonly Column[],
    lists: string[],
  ): Promise<Stored[]> {
    const { source } = this.mapping;
    const query = selectByKeys(this.manager, source, meta, keys);
    const read = addColumns(source, query, columns);
    if (lists.length > 0) query.loadAllRelationIds({ relations: lists, disableMixedMap: true });
    const mode = lockMode(source);
    const { raw, entities } = await (mode ? query.setLock(mode) : query).getRawAndEntities<Data>();
    if (raw.length !== entities.length && keys.length > 1) {
      // TypeORM makes one entity of the composite keys ("a_b", "c") and ("a", "b_c").
      const half = Math.ceil(keys.length / 2);
      const first = await this.lockBatch(meta, keys.slice(0, half), columns, lists);
      return first.concat(await this.lockBatch(meta, keys.slice(half), columns, lists));
    }
    return entities.map((databaseEntity, index) => ({
      databaseEntity,
      valuesOf: (wanted) => wanted.map((column) => [column, read(raw[index] as Data, column)]),
    }));
  }

  /** TypeORM shows subscribers the stored keys of each relation that is loaded. Lists cost a query each. */
  private listsForSubscribers(rows: readonly Row[]): string[] {
    if (!this.mapping.source.subscribers.some((each) => each.beforeUpdate || each.afterUpdate)) return [];
    const lists = rows
      .filter((row) => row.op === 'update' && (row.columns.length > 0 || row.relations.length > 0))
      .flatMap((row) =>
        this.mapping
          .meta(row)
          .relations.filter((each) => !each.isWithJoinColumn && ownValue(each, row.entity) !== undefined),
      );
    return [...new Set(lists.map(({ propertyPath }) => propertyPath))];
  }

  /** A caller who loaded a row that was soft-deleted already means to edit or restore it. */
  private isSoftDeleted(row: Row, stored: Stored): boolean {
    const column = this.mapping.meta(row).deleteDateColumn;
    if (!column || stored.valuesOf([column])[0]?.[1] == null) return false;
    const { propertyPath } = column;
    return (
      (row.before.has(propertyPath) ? row.before.get(propertyPath) : ownValue(column, row.entity)) == null
    );
  }

  private keep(row: Row, stored: Stored): Locked {
    const { mapping } = this;
    this.stored.set(row, stored);
    const meta = mapping.meta(row);
    for (const relation of meta.relationsWithJoinColumns) {
      if (ownValue(relation, row.entity) !== undefined) showReference(stored, relation);
    }
    const holds = (key: Key): boolean =>
      textOf(mapping.source, key) === textOf(mapping.source, stored.valuesOf(key.map(([column]) => column)));
    return {
      version: stored.valuesOf(this.versionColumns(row))[0]?.[1],
      isUnder: (parent) => holds(mapping.scope(row, parent)),
      pointsAt: (property, entity) =>
        holds(pointAt(mapping.relation(row, property)?.joinColumns ?? [], entity)),
    };
  }

  private versionColumns(row: Row): Column[] {
    return row.version ? this.mapping.columns(row, row.version.property) : [];
  }
}

/** Gives the `databaseEntity` the stored key of a relation, which TypeORM compares a new one with. */
export function showReference({ databaseEntity, valuesOf }: Stored, relation: Relation): void {
  setValue(relation, databaseEntity, toReference(valuesOf(relation.joinColumns)));
}

function isNeeded({ isPrimary, isDeleteDate, referencedColumn }: Column): boolean {
  return isPrimary || isDeleteDate || referencedColumn !== undefined;
}

function isUnique({ primaryColumns, uniques, indices }: EntityMetadata, columns: readonly Column[]): boolean {
  const declared = [...uniques, ...indices.filter((index) => index.isUnique)].map((each) => each.columns);
  return [primaryColumns, ...declared].some((unique) =>
    unique.every(({ databaseName }) => columns.some((column) => column.databaseName === databaseName)),
  );
}
