import { DbNull } from '@prisma/client/runtime/client';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Journal } from '../saving/journal.js';
import { type KeyType, parseKey } from '../saving/keys.js';
import type { Holder, OnRemove, References } from '../saving/store.js';
import type { Tables } from '../tables.js';
import { type Delegate, delegateOf, type Mapping, type Relation } from './mapping.js';

/** Saves row by row, by foreign key: a nested `connect` would take a child from another parent. */
export class PrismaTables implements Tables {
  constructor(
    private readonly client: object,
    private readonly mapping: Mapping,
    private readonly journal: Journal,
  ) {}

  holder(parent: Row, property: string): Holder {
    return this.relation(parent, property).holder;
  }

  onRemove(parent: Row, property: string): OnRemove | undefined {
    return this.relation(parent, property).onRemove;
  }

  keyType(row: Row, property: string): KeyType {
    return this.mapping.keyType(this.mapping.modelAt(row), property);
  }

  ties(row: Row): Map<string, unknown> {
    const { parent } = row;
    const tie = this.mapping.tie(row);
    return new Map(
      parent && tie.length > 0 ? this.pointAt(tie, this.mapping.modelAt(parent), parent.entity) : [],
    );
  }

  async exists(row: Row, withVersion: boolean): Promise<boolean> {
    return (await this.delegate(row).count({ where: this.where(row, withVersion) })) > 0;
  }

  async isTaken(row: Row): Promise<boolean> {
    const model = this.mapping.modelAt(row);
    const isUnique =
      this.mapping.keyOf(model).every((name) => row.key.includes(name)) ||
      row.key.some((name) => this.mapping.settings(model).unique?.includes(name));
    const key = row.key.map((name) => [name, { equals: (row.entity as Data)[name] }]);
    return (
      (await this.delegate(row).count({
        where: Object.fromEntries(isUnique ? key : [...key, ...this.ties(row)]),
      })) > 0
    );
  }

  async holds(parent: Row, property: string, entity: object): Promise<boolean> {
    const { model, holder, foreignKey } = this.relation(parent, property);
    const pointer =
      holder === 'join'
        ? { [property]: { some: this.key(model, entity) } }
        : Object.fromEntries(this.pointAt(foreignKey, model, entity));
    return (await this.delegate(parent).count({ where: { AND: [this.where(parent, false), pointer] } })) > 0;
  }

  async insert(row: Row, references: References): Promise<void> {
    const model = this.mapping.modelAt(row);
    const values = {
      ...row.entity,
      ...this.foreignKeys(row, references),
      ...Object.fromEntries(this.ties(row)),
    };
    const stored = Object.entries(values).filter(
      ([name, value]) => value !== undefined && this.mapping.field(model, name),
    );
    const data = Object.fromEntries(stored.map(([name, value]) => [name, this.toColumn(model, name, value)]));
    Object.assign(row.entity, await this.delegate(row).create({ data }));
  }

  async update(row: Row, references: References): Promise<boolean> {
    const entity = row.entity as Data;
    const model = this.mapping.modelAt(row);
    const values = {
      ...Object.fromEntries(row.columns.map((name) => [name, entity[name]])),
      ...this.foreignKeys(row, references),
    };
    // `set`, so that a custom scalar's object is never read as an operation such as `increment`.
    const data = Object.entries(values).map(([name, value]) => {
      const column = this.toColumn(model, name, value);
      return [name, this.mapping.field(model, name)?.typeName === 'Json' ? column : { set: column }];
    });
    if (
      (await this.delegate(row).updateMany({ where: this.where(row, true), data: Object.fromEntries(data) }))
        .count === 0
    )
      return false;

    const filled =
      this.mapping
        .settings(model)
        .defaults?.filter((name) => this.mapping.field(model, name)?.typeName === 'DateTime') ?? [];
    const select = Object.fromEntries(filled.map((name) => [name, true]));
    const [fresh] =
      filled.length > 0 ? await this.delegate(row).findMany({ where: this.where(row, false), select }) : [];
    this.journal.onCommit(() => Object.assign(entity, this.foreignKeys(row, references), fresh));
    return true;
  }

  async delete(row: Row): Promise<boolean> {
    return (await this.delegate(row).deleteMany({ where: this.where(row, true) })).count > 0;
  }

  async detach(row: Row): Promise<boolean> {
    const data = Object.fromEntries(this.mapping.tie(row).map((name) => [name, null]));
    return (await this.delegate(row).updateMany({ where: this.where(row, true), data })).count > 0;
  }

  async join(
    parent: Row,
    property: string,
    add: readonly object[],
    remove: readonly object[],
  ): Promise<void> {
    // Prisma's implicit many-to-many relations only join models with a single-field key.
    const keys = (entities: readonly object[]): Data[] =>
      entities.map((entity) => this.key(this.relation(parent, property).model, entity));
    const where = this.key(this.mapping.modelAt(parent), parent.entity);
    await this.delegate(parent).update({
      where,
      data: { [property]: { disconnect: keys(remove), connect: keys(add) } },
    });
  }

  private delegate(row: Row): Delegate {
    return delegateOf(this.client, this.mapping.modelAt(row));
  }

  private relation(row: Row, property: string): Relation {
    return this.mapping.relation(row, property) as Relation;
  }

  /** Never with an `undefined` in it, which Prisma would take for no condition at all. */
  private key(model: string, entity: object): Data {
    const entries = this.mapping.keyOf(model).map((name) => {
      const value = (entity as Data)[name];
      if (value == null)
        throw new TypeError(
          `This ${model} has no "${name}", which is part of its key. Select it, or give the model its key in prismaAdapter.`,
        );
      return [name, value];
    });
    return Object.fromEntries(entries);
  }

  private where(row: Row, withVersion: boolean): Data {
    const { version } = row;
    const ties = Object.fromEntries(this.ties(row));
    const key = this.key(this.mapping.modelAt(row), { ...row.entity, ...ties });
    return { ...key, ...ties, ...(withVersion && version && { [version.property]: version.before }) };
  }

  private pointAt(foreignKey: readonly string[], model: string, entity: object | null): [string, unknown][] {
    const values = entity ? Object.values(this.key(model, entity)) : [];
    return foreignKey.map((name, index) => [name, values[index] ?? null]);
  }

  private foreignKeys(row: Row, references: References): Data {
    const entries = [...references].flatMap(([property, entity]) => {
      const { foreignKey, model } = this.relation(row, property);
      return this.pointAt(foreignKey, model, entity);
    });
    return Object.fromEntries(entries);
  }

  private toColumn(model: string, name: string, value: unknown): unknown {
    if (this.mapping.field(model, name)?.typeName === 'Json') return value ?? DbNull;
    // An ID arrives as a string, which Prisma refuses for a number column.
    return typeof value === 'string' ? (parseKey(value, this.mapping.keyType(model, name)) ?? value) : value;
  }
}
