import type { EntityManager, EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Row } from '../../runtime/api/adapter.js';
import type { Locked, Pair, Reads } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import { type Key, keyBatches, readByKeys, selectByKeys } from './by-keys.js';
import { type Condition, ownValue, pointAt, setValue, textOf, toReference } from './columns.js';
import { type LockMode, lockMode, ROWS_PER_CHAIN } from './dialect.js';
import { baseOf, type Column, type Mapping, type Relation } from './mapping.js';
import type { Remakes } from './remakes.js';
import { selectEntities } from './selected.js';

/** A locked row. It serves as TypeORM's `databaseEntity`, so nothing is loaded twice. */
export interface Stored {
  readonly databaseEntity: ObjectLiteral;
  /** The values of its primary key, of a foreign key or of its version. */
  valuesOf(columns: readonly Column[]): Key;
}

/** What an `update` knows of its transaction by the time that it saves. */
export interface Held {
  /** By entity, rows that are locked already. */
  readonly locked: ReadonlyMap<object, Stored>;
  /** The lock that a read needs to see past an older snapshot. */
  readonly freshLock: LockMode | undefined;
}

const IN_KEY_ORDER = new Intl.Collator('en', { numeric: true });

export class TypeOrmReads implements Reads {
  /** By entity, as a row that moves is locked where it was. */
  readonly stored = new Map<object, Stored>();

  constructor(
    private readonly manager: EntityManager,
    private readonly mapping: Mapping,
    private readonly remakes: Remakes,
    private readonly held: Held | undefined,
  ) {}

  async lock(rows: readonly Row[]): Promise<(Locked | undefined)[]> {
    const known = rows.map((row) => (isPlainEdit(row) ? this.held?.locked.get(row.entity) : undefined));
    const all = known.includes(undefined) ? await this.lockAnew(rows) : known;
    const locked = rows.map((row, index) => {
      const stored = all[index];
      return stored && !this.isSoftDeleted(row, stored) ? this.keep(row, stored) : undefined;
    });
    await this.remakes.read(this.manager, rows, this.stored);
    return locked;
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
      this.held?.freshLock,
    );
  }

  private async exist(meta: EntityMetadata, keys: readonly Key[], lock?: LockMode): Promise<boolean[]> {
    const { source } = this.mapping;
    const texts = keys.map((key) => textOf(source, key));
    const rows = await readByKeys(this.manager, source, meta, keys, [], lock);
    const found = new Set(rows.map(({ key }) => textOf(source, key)));
    // A row that nobody asked for was matched by a collation, such as MySQL's, that overlooks case.
    const asked = new Set(texts);
    const folded = new Set([...found].filter((text) => !asked.has(text)).map((text) => text.toLowerCase()));
    return texts.map((text) => found.has(text) || folded.has(text.toLowerCase()));
  }

  private async lockAnew(rows: readonly Row[]): Promise<(Stored | undefined)[]> {
    const { mapping } = this;
    const { source } = mapping;
    const base = baseOf(mapping.meta(rows[0] as Row));
    const versions = [...new Set(rows.flatMap((row) => this.versionColumns(row)))];
    const lists = this.listsForSubscribers(rows);
    // TypeORM loads the keys of a list with a chain of ORs.
    const hasLists = lists.length > 0 || base.relationIds.some(({ relation }) => !relation.isWithJoinColumn);
    const mode = lockMode(source);

    const keys = rows.map((row) => mapping.primaryKey(row));
    const texts = new Map<Key, string>(keys.map((key) => [key, textOf(source, key)]));
    const sorted = keys.toSorted((a, b) => IN_KEY_ORDER.compare(texts.get(a) ?? '', texts.get(b) ?? ''));
    const found = new Map<string, Stored>();
    for (const batch of keyBatches(source, sorted, hasLists ? ROWS_PER_CHAIN : undefined)) {
      const query = selectByKeys(this.manager, source, base, batch);
      if (lists.length > 0) query.loadAllRelationIds({ relations: lists, disableMixedMap: true });
      if (mode) query.setLock(mode);
      for (const { entity, valuesOf } of await selectEntities(source, base, query, versions))
        found.set(textOf(source, valuesOf(base.primaryColumns)), { databaseEntity: entity, valuesOf });
    }
    return keys.map((key) => found.get(texts.get(key) as string));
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
    this.stored.set(row.entity, stored);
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

/** An object may have been changed in place, and then the values that were noted at its read changed with it. */
function isPlainEdit({ columns, before }: Row): boolean {
  return columns.every((property) => {
    const value = before.get(property);
    return before.has(property) && (typeof value !== 'object' || value === null || value instanceof Date);
  });
}

function isUnique({ primaryColumns, uniques, indices }: EntityMetadata, columns: readonly Column[]): boolean {
  const declared = [...uniques, ...indices.filter((index) => index.isUnique)].map((each) => each.columns);
  return [primaryColumns, ...declared].some((unique) =>
    unique.every(({ databaseName }) => columns.some((column) => column.databaseName === databaseName)),
  );
}
