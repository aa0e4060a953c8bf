import type { DataSource, EntityMetadata, EntityTarget } from 'typeorm';
import { entryOf } from '../../model/data.js';
import type { Place, Row, Storage } from '../../runtime/api/adapter.js';
import type { AdapterOptions } from '../saving/constraint-issues.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, OnRemove, Pair } from '../saving/store.js';
import { type Condition, isWithin, pointAt } from './columns.js';
import { isPostgres } from './dialect.js';

export type Column = EntityMetadata['columns'][number];
export type Relation = EntityMetadata['relations'][number];

export interface TypeOrmOptions extends AdapterOptions {
  /** Entity classes or schemas by GraphQL type name, where the two names differ. */
  readonly entities?: Readonly<Record<string, EntityTarget<object>>>;
  /** What becomes of a removed child, by `'Type.property'`, where `orphanedRowAction` does not say. */
  readonly onRemove?: Readonly<Record<string, OnRemove>>;
}

/** Answers questions about places from TypeORM's metadata. */
export class Mapping {
  private readonly metas = new WeakMap<Place, EntityMetadata>();

  constructor(
    readonly source: DataSource,
    readonly options: TypeOrmOptions,
  ) {}

  findNamed(type: string): EntityMetadata | undefined {
    const target = entryOf(this.options.entities, type) ?? type;
    return this.source.hasMetadata(target) ? this.source.getMetadata(target) : undefined;
  }

  named(type: string): EntityMetadata {
    const meta = this.findNamed(type);
    if (meta) return meta;
    throw new TypeError(
      `TypeORM has no entity named ${type}. Pass typeOrmAdapter(manager, { entities: { ${type}: YourClass } }).`,
    );
  }

  /** The entity at a place; none inside an embedded or JSON column. */
  find({ type, entity, parent, property }: Partial<Place> & { type: string }): EntityMetadata | undefined {
    if (
      entity &&
      entity.constructor !== Object &&
      typeof entity.constructor === 'function' &&
      this.source.hasMetadata(entity.constructor)
    ) {
      return this.source.getMetadata(entity.constructor);
    }
    if (!parent) return this.named(type);
    const base = this.relation(parent, property ?? '')?.inverseEntityMetadata;
    const member = entryOf(this.options.entities, type);
    return base?.childEntityMetadatas.find(({ name, target }) => name === type || target === member) ?? base;
  }

  meta(place: Place): EntityMetadata {
    const meta = this.metas.get(place) ?? (this.find(place) as EntityMetadata);
    this.metas.set(place, meta);
    return meta;
  }

  relation(place: Place, property: string): Relation | undefined {
    return this.find(place)?.findRelationWithPropertyPath(property);
  }

  /** The child's relation that points back at its parent, if the child holds that key. */
  tie({ parent, property }: Place): Relation | undefined {
    const relation = parent && this.relation(parent, property ?? '');
    return relation && holderOf(relation) === 'child' ? relation.inverseRelation : undefined;
  }

  /** The columns that hold one property: one, or those of an embedded object. */
  columns(place: Place, property: string): Column[] {
    const { columns } = this.meta(place);
    return columns.filter((column) => !column.isVirtual && isWithin(column, property));
  }

  /** What a child's foreign key holds when it is under a parent. */
  scope(place: Place, parent = place.parent): Condition[] {
    return pointAt(this.tie(place)?.joinColumns ?? [], parent?.entity);
  }

  primaryKey(place: Place): Condition[] {
    const key = this.keySoFar(place);
    const [missing] = key.find(([, value]) => value == null) ?? [];
    if (!missing) return key;
    throw new TypeError(
      `This ${place.type} has no "${missing.propertyName}", which is part of its primary key. Select it, or use saveNew.`,
    );
  }

  /** The primary key, of which a new row may lack parts. */
  keySoFar(place: Place): Condition[] {
    return this.meta(place).primaryColumns.map((column) => [
      column,
      column.getEntityValue(place.entity) ??
        this.scope(place).find(([{ databaseName }]) => databaseName === column.databaseName)?.[1],
    ]);
  }

  /** The join table of a pair, and its row there. */
  junctionRow({ parent, property, entity }: Pair): { meta: EntityMetadata; key: Condition[] } {
    const relation = this.relation(parent, property) as Relation;
    const owning = relation.isOwning ? relation : (relation.inverseRelation as Relation);
    const [owner, inverse] = relation.isOwning ? [parent.entity, entity] : [entity, parent.entity];
    const meta = owning.junctionEntityMetadata as EntityMetadata;
    return { meta, key: [...pointAt(meta.ownerColumns, owner), ...pointAt(meta.inverseColumns, inverse)] };
  }

  /** On PostgreSQL TypeORM leaves an auto-increment column out of an insert, and would drop the client's key with it. */
  overridesSequence(row: Row): boolean {
    if (!row.isKeyGiven || !isPostgres(this.source)) return false;
    const columns = row.key.flatMap((property) => this.columns(row, property));
    return columns.some(({ generationStrategy }) => generationStrategy === 'increment');
  }

  describe(place: Place, property: string): Storage {
    const tie = this.tie(place);
    const relation = this.relation(place, property);
    if (relation?.isLazy)
      throw new TypeError(
        `"${place.type}.${property}" is a lazy relation, which cannot be patched. Drop lazy, and load it with relations.`,
      );
    if (relation) return tie?.propertyPath === property ? 'parent' : 'relation';
    const columns = this.columns(place, property);
    const [column] = columns;
    if (!column) return this.meta(place).hasEmbeddedWithPropertyPath(property) ? 'column' : 'none';
    if (column.propertyPath !== property) return 'column';
    if (tie?.joinColumns.some(({ databaseName }) => databaseName === column.databaseName)) return 'parent';
    if (
      column.isVirtualProperty ||
      column.generatedType ||
      column.asExpression ||
      !(place.isNew ? column.isInsert : column.isUpdate && !column.isPrimary)
    )
      return 'none';
    const isFilled =
      column.default != null ||
      column.isGenerated ||
      column.isCreateDate ||
      column.isUpdateDate ||
      column.isVersion;
    return isFilled || column.isDiscriminator ? 'default' : 'column';
  }

  keyType(column: Column | undefined): KeyType {
    return !column || column.transformer ? 'other' : storedKeyType(this.source, column);
  }
}

/** The type of a key in the database, after any transformer. */
export function storedKeyType(source: DataSource, column: Column): KeyType {
  if (column.type === 'uuid' || column.generationStrategy === 'uuid') return 'uuid';
  const type = source.driver.normalizeType(column);
  if (/^(bigint|int8)$/.test(type)) return 'bigint-text';
  if (!/^(tiny|small|medium)?int/.test(type) || type === 'interval') return 'other';
  return isPostgres(source) ? 'int32' : 'number';
}

export function holderOf(relation: Relation): Holder {
  if (relation.isManyToMany) return 'join';
  return relation.isWithJoinColumn ? 'parent' : 'child';
}

/** The entity that all members of a single-table hierarchy extend. */
export function baseOf(meta: EntityMetadata): EntityMetadata {
  return meta.parentEntityMetadata ? baseOf(meta.parentEntityMetadata) : meta;
}

/** Whether TypeORM keeps paths, bounds or a closure table beside the parent's key. */
export function isTree({ treeType }: EntityMetadata): boolean {
  return treeType !== undefined && treeType !== 'adjacency-list';
}
