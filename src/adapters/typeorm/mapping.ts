import type { DataSource, EntityMetadata, EntityTarget } from 'typeorm';
import { entryOf } from '../../model/data.js';
import type { Place, Storage } from '../../runtime/api/adapter.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, OnRemove } from '../saving/store.js';

export type Column = EntityMetadata['columns'][number];
export type Relation = EntityMetadata['relations'][number];

export interface TypeOrmOptions {
  /** Entity classes or schemas by GraphQL type name, where the two names differ. */
  readonly entities?: Readonly<Record<string, EntityTarget<object>>>;
  /** What becomes of a removed child, by `'Type.property'`, where `orphanedRowAction` does not say. */
  readonly onRemove?: Readonly<Record<string, OnRemove>>;
}

/** Answers questions about places from TypeORM's metadata. */
export class Mapping {
  constructor(
    readonly source: DataSource,
    readonly options: TypeOrmOptions,
  ) {}

  named(type: string): EntityMetadata {
    const target = entryOf(this.options.entities, type) ?? type;
    if (this.source.hasMetadata(target)) return this.source.getMetadata(target);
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
    return this.find(place) as EntityMetadata;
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
    return columns.filter(
      ({ propertyPath, isVirtual }) =>
        !isVirtual && (propertyPath === property || propertyPath.startsWith(`${property}.`)),
    );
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
    if (!column) return 'none';
    if (column.propertyPath !== property) return 'column';
    if (tie?.joinColumns.some(({ databaseName }) => databaseName === column.databaseName)) return 'parent';
    if (
      column.isVirtualProperty ||
      column.generatedType ||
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
    if (!column || column.transformer) return 'other';
    if (column.type === 'uuid' || column.generationStrategy === 'uuid') return 'uuid';
    const type = this.source.driver.normalizeType(column);
    if (/^(bigint|int8)$/.test(type)) return 'bigint-text';
    if (!/^(tiny|small|medium)?int/.test(type) || type === 'interval') return 'other';
    return /postgres|cockroach/.test(this.source.options.type) ? 'int32' : 'number';
  }
}

export function holderOf(relation: Relation): Holder {
  if (relation.isManyToMany) return 'join';
  return relation.isWithJoinColumn ? 'parent' : 'child';
}
