import type { EntityManager, EntityMetadata, ObjectLiteral, WhereExpressionBuilder } from 'typeorm';
import { type Data, entryOf } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { equal } from '../../runtime/entity/equal.js';
import type { Journal } from '../saving/journal.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, OnRemove, References } from '../saving/store.js';
import type { Tables } from '../tables.js';
import { type Condition, keyMap, ownValue, pointAt, setValue } from './columns.js';
import { type Column, holderOf, type Mapping, type Relation } from './mapping.js';

/** Saves row by row with the query builder: `save` on a graph would overwrite what others wrote since the load. */
export class TypeOrmTables implements Tables {
  constructor(
    private readonly manager: EntityManager,
    private readonly mapping: Mapping,
    private readonly journal: Journal,
  ) {}

  holder(parent: Row, property: string): Holder {
    return holderOf(this.relation(parent, property));
  }

  onRemove(parent: Row, property: string): OnRemove | undefined {
    const relation = this.relation(parent, property);
    const chosen = entryOf(this.mapping.options.onRemove, `${parent.type}.${property}`);
    if (chosen || relation.isManyToMany) return chosen ?? 'detach';
    const action = orphanAction(relation);
    if (action === 'delete' || action === 'soft-delete') return 'delete';
    // TypeORM applies its default, nullify, to one-to-many relations alone.
    if (!relation.isOneToMany || action !== 'nullify') return undefined;
    if (relation.inverseRelation?.joinColumns.every((column) => column.isNullable)) return 'detach';
    // From 1.0, which has `dataSource`, it deletes a child whose key it cannot clear.
    return this.manager.dataSource ? 'delete' : undefined;
  }

  keyType(row: Row, property: string): KeyType {
    return this.mapping.keyType(this.mapping.columns(row, property)[0]);
  }

  ties(row: Row): Map<string, unknown> {
    return new Map(
      this.scope(row).flatMap(([column, value]) => (column.isVirtual ? [] : [[column.propertyName, value]])),
    );
  }

  exists(row: Row, withVersion: boolean): Promise<boolean> {
    return this.has(this.mapping.meta(row), this.conditions(row, withVersion));
  }

  isTaken(row: Row): Promise<boolean> {
    const meta = this.mapping.meta(row);
    const columns = row.key.flatMap((property) => this.mapping.columns(row, property));
    const uniques = [
      meta.primaryColumns,
      ...[...meta.uniques, ...meta.indices.filter(({ isUnique }) => isUnique)].map((each) => each.columns),
    ];
    const isUnique = uniques.some((unique) =>
      unique.every(({ databaseName }) => columns.some((column) => column.databaseName === databaseName)),
    );
    const key = columns.map((column): Condition => [column, (row.entity as Data)[column.propertyName]]);
    return this.has(meta.parentEntityMetadata ?? meta, isUnique ? key : [...key, ...this.scope(row)]);
  }

  holds(parent: Row, property: string, entity: object): Promise<boolean> {
    const relation = this.relation(parent, property);
    if (!relation.isManyToMany) {
      return this.has(this.mapping.meta(parent), [
        ...this.primaryKey(parent),
        ...pointAt(relation.joinColumns, entity),
      ]);
    }
    const { joinColumns, inverseJoinColumns, junctionEntityMetadata } = relation.isOwning
      ? relation
      : (relation.inverseRelation as Relation);
    const [near, far] = relation.isOwning
      ? [joinColumns, inverseJoinColumns]
      : [inverseJoinColumns, joinColumns];
    return this.has(junctionEntityMetadata as EntityMetadata, [
      ...pointAt(near, parent.entity),
      ...pointAt(far, entity),
    ]);
  }

  async insert(row: Row, references: References): Promise<void> {
    const entity = row.entity as Data;
    const { target, treeType, columns } = this.mapping.meta(row);
    if (treeType && treeType !== 'adjacency-list') {
      throw new TypeError(
        `A ${row.type} is part of a ${treeType} tree, whose extra tables a patch cannot keep up. Insert it with its repository.`,
      );
    }
    const tie = this.mapping.tie(row);
    const pointers =
      tie && row.parent ? new Map([...references, [tie.propertyName, row.parent.entity]]) : references;
    for (const [property, value] of pointers) this.point(row, property, value);
    // Unless it is named, PostgreSQL's auto-increment column is left out, and the client's key with it.
    const named = row.isKeyGiven
      ? columns.filter(({ isInsert }) => isInsert).map(({ propertyPath }) => propertyPath)
      : undefined;
    await this.manager.createQueryBuilder().insert().into(target, named).values(entity).execute();
    // As after a load, the child does not refer back to its parent.
    if (tie && !tie.joinColumns.some(({ isVirtual, isPrimary }) => isVirtual && isPrimary))
      entity[tie.propertyName] = undefined;
  }

  async update(row: Row, references: References): Promise<boolean> {
    const entity = row.entity as Data;
    const meta = this.mapping.meta(row);
    const own = meta.columns.filter((column) => !column.isVirtual);
    const loaded = own.map((column) => ownValue(column, entity));
    this.journal.remember(
      entity,
      own.map(({ propertyPath }) => propertyPath.split('.')[0] as string),
    );
    // The query builder calls subscribers, but not the entity's own listeners.
    for (const listener of meta.beforeUpdateListeners)
      if (listener.isAllowed(entity)) await listener.execute(entity);

    const before = Object.fromEntries(row.before);
    const patched = row.columns.flatMap((property) => this.mapping.columns(row, property));
    const isChanged = (column: Column): boolean =>
      !column.embeddedMetadata || !equal(ownValue(column, before), ownValue(column, entity) ?? null);
    const values: ObjectLiteral = Object.fromEntries(
      [...references].map(([property, value]) => [
        property,
        value && keyMap(this.relation(row, property), value),
      ]),
    );
    for (const [index, column] of own.entries()) {
      const value = ownValue(column, entity);
      if ((patched.includes(column) && isChanged(column)) || value !== loaded[index])
        setValue(column, values, value ?? null);
    }
    if (Object.keys(values).length === 0) return this.exists(row, true);
    if (!(await this.write(row, this.manager.createQueryBuilder().update(meta.target).set(values))))
      return false;

    for (const [property, value] of references) this.point(row, property, value);
    const filled = own.filter(
      (column) => column.isUpdateDate || (column.isVersion && !patched.includes(column)),
    );
    if (filled.length > 0) {
      const fresh = await this.select(meta, this.primaryKey(row)).getOneOrFail();
      for (const column of filled) setValue(column, entity, ownValue(column, fresh));
    }
    for (const listener of meta.afterUpdateListeners)
      if (listener.isAllowed(entity)) await listener.execute(entity);
    return true;
  }

  delete(row: Row): Promise<boolean> {
    const builder = this.manager.createQueryBuilder();
    const isSoft = orphanAction(this.relation(row.parent as Row, row.property as string)) === 'soft-delete';
    return this.write(
      row,
      (isSoft ? builder.softDelete() : builder.delete()).from(this.mapping.meta(row).target as string),
    );
  }

  detach(row: Row): Promise<boolean> {
    const { propertyName } = this.mapping.tie(row) as Relation;
    return this.write(
      row,
      this.manager
        .createQueryBuilder()
        .update(this.mapping.meta(row).target)
        .set({ [propertyName]: null }),
    );
  }

  async join(
    parent: Row,
    property: string,
    add: readonly object[],
    remove: readonly object[],
  ): Promise<void> {
    const builder = this.manager
      .createQueryBuilder()
      .relation(this.mapping.meta(parent).target, property)
      .of(parent.entity);
    for (const entity of remove) await builder.remove(entity);
    for (const entity of add) await builder.add(entity);
  }

  private relation(row: Row, property: string): Relation {
    return this.mapping.relation(row, property) as Relation;
  }

  /** Sets a to-one relation, and the scalar properties that mirror its foreign key. */
  private point(row: Row, property: string, target: object | null): void {
    const { joinColumns } = this.relation(row, property);
    (row.entity as Data)[property] = target;
    for (const [column, value] of pointAt(joinColumns, target)) {
      const isMirrored = !column.isVirtual && column.propertyName !== property;
      if (isMirrored) setValue(column, row.entity, value);
    }
  }

  private primaryKey(row: Row): Condition[] {
    const scope = new Map(this.scope(row).map(([column, value]) => [column.databaseName, value]));
    return this.mapping.meta(row).primaryColumns.map((column) => {
      const value = column.getEntityValue(row.entity) ?? scope.get(column.databaseName);
      if (value == null)
        throw new TypeError(
          `This ${row.type} has no "${column.propertyName}", which is part of its primary key. Select it, or use saveNew.`,
        );
      return [column, value];
    });
  }

  private scope(row: Row): Condition[] {
    return pointAt(this.mapping.tie(row)?.joinColumns ?? [], row.parent?.entity);
  }

  private conditions(row: Row, withVersion: boolean): Condition[] {
    const { version } = row;
    const versions = withVersion && version ? this.mapping.columns(row, version.property) : [];
    return [
      ...this.primaryKey(row),
      ...this.scope(row),
      ...versions.map((column): Condition => [column, version?.before]),
    ];
  }

  private async write(
    row: Row,
    builder: WhereExpressionBuilder & { execute(): Promise<{ affected?: number | null }> },
  ): Promise<boolean> {
    return (await this.where(builder, '', this.conditions(row, true)).execute()).affected !== 0;
  }

  private select(meta: EntityMetadata, conditions: readonly Condition[]) {
    const builder = this.manager.createQueryBuilder(meta.target, 'row').withDeleted();
    return this.where(builder, `${builder.escape('row')}.`, conditions);
  }

  private has(meta: EntityMetadata, conditions: readonly Condition[]): Promise<boolean> {
    return this.select(meta, conditions).getExists();
  }

  /** Column names come from the metadata, and values are always parameters. */
  private where<Builder extends WhereExpressionBuilder>(
    builder: Builder,
    alias: string,
    conditions: readonly Condition[],
  ): Builder {
    const { driver } = this.mapping.source;
    for (const [index, [column, value]] of conditions.entries()) {
      const name = alias + driver.escape(column.databaseName);
      if (value === null) builder.andWhere(`${name} IS NULL`);
      else
        builder.andWhere(`${name} = :where${index}`, {
          [`where${index}`]: driver.preparePersistentValue(value, column),
        });
    }
    return builder;
  }
}

function orphanAction({ orphanedRowAction, inverseRelation }: Relation): Relation['orphanedRowAction'] {
  return (
    [inverseRelation?.orphanedRowAction, orphanedRowAction].find(
      (action) => action && action !== 'nullify',
    ) ?? 'nullify'
  );
}
