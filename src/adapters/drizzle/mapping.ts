import type { Table } from 'drizzle-orm';
import { type Data, entryOf } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
import type { Place, Row, Storage } from '../../runtime/api/adapter.js';
import type { Target } from '../../runtime/plan/target.js';
import type { Naming } from '../saving/constraint-issues.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, Layout, OnRemove } from '../saving/store.js';
import type { Database, Dialect } from './database.js';
import { noteJoined, throughJoinTable } from './join-tables.js';
import type { DrizzleAdapterOptions } from './options.js';
import type { Relation, Relations } from './relations.js';
import { columnOf, type Fields, isGenerated, keyOf, nullable, type TableInfo, tableInfo } from './tables.js';
import { named, pick, type Tuple, textOf, tupleOf } from './tuples.js';
import { keyTypeOf } from './values.js';

/** Answers questions about places from the Drizzle schema. */
export class Mapping implements Layout, Naming {
  /** By table, then by GraphQL type and property. */
  private readonly resolved = new Map<TableInfo, Map<string, Relation | undefined>>();
  /** The last settled answer. A save asks the same of one parent several times for each child. */
  private last: { place: Place; property: string; relation: Relation | undefined } | undefined;

  constructor(
    readonly dialect: Dialect,
    readonly relations: Relations,
    private readonly casing: Database['dialect']['casing'],
    private readonly options: DrizzleAdapterOptions,
  ) {}

  named(type: string): TableInfo {
    const { tables } = this.options;
    const table = entryOf(tables, type);
    if (table) return tableInfo(this.dialect, table as Table);
    throw new TypeError(
      `drizzleAdapter has no table for ${type}. Add it to tables, which names the roots and linked types.${suggest(type, Object.keys(tables))}`,
    );
  }

  tableAt({ type, parent, property = '' }: Place): TableInfo {
    return (parent && this.relation(parent, property)?.target) || this.named(type);
  }

  relation(place: Place, property: string): Relation | undefined {
    if (this.last?.place === place && this.last.property === property) return this.last.relation;
    const table = this.tableAt(place);
    if (table.columns.has(property)) return undefined;
    const known = this.resolved.get(table) ?? new Map<string, Relation | undefined>();
    const name = `${place.type}.${property}`;
    if (known.has(name)) {
      this.last = { place, property, relation: known.get(name) };
      return this.last.relation;
    }
    const type = typeAt(place, property);
    const held = type !== undefined && entryOf(this.options.tables, type) && this.named(type);
    const relation =
      (held && throughJoinTable(this.relations, table, property, held)) ||
      this.relations.get(table, property);
    // Only a place that knows what the property holds can settle whether it goes through a join table.
    if (type !== undefined) this.resolved.set(table, known.set(name, relation));
    return relation;
  }

  /** The relation that a child is held by, if the child has its foreign key. */
  tie({ parent, property = '' }: Pick<Place, 'parent' | 'property'>): Relation | undefined {
    const relation = parent && this.relation(parent, property);
    return relation?.holder === 'child' ? relation : undefined;
  }

  describe(place: Place, property: string): Storage {
    const tie = this.tie(place);
    const relation = this.relation(place, property);
    if (relation?.onward) noteJoined(place.entity, property, relation);
    const written = relation?.holder === 'parent' ? relation.from : [property];
    if (tie && written.every((field) => tie.to.includes(field))) return 'parent';
    if (relation) return 'relation';
    const { columns, key } = this.tableAt(place);
    const column = columns.get(property);
    if (!column || (key.includes(property) ? !place.isNew : isGenerated(column))) return 'none';
    return column.hasDefault || entryOf(tie?.filter?.equalities, property) !== undefined
      ? 'default'
      : 'column';
  }

  /** A child may be loaded without the part of its key that its parent has. */
  keyOf(row: Row): Tuple {
    const table = this.tableAt(row);
    return tupleOf(table, keyOf(table), this.withTies(row, table.key));
  }

  /** An entity as far as these fields go, with what its parent gives to them. */
  withTies(row: Row, fields: Fields): object {
    const isTied = this.tie(row)?.to.some((field) => fields.includes(field));
    return isTied ? { ...row.entity, ...Object.fromEntries(this.ties(row)) } : row.entity;
  }

  /** What a parent's children hold of it now: the patch may rewrite a column that they refer to. */
  storedTie(parent: Row, { source, from }: Relation): Tuple {
    const values = tupleOf(source, from, this.withTies(parent, from));
    return from.map((field, index) => (parent.before.has(field) ? parent.before.get(field) : values[index]));
  }

  tableOf(row: Row): string {
    return this.tableAt(row).fullName;
  }

  identityOf(row: Row): string | undefined {
    const { key } = this.tableAt(row);
    const values = pick(this.withTies(row, key), key);
    return key.length === 0 || values.some((value) => value == null) ? undefined : textOf(values);
  }

  contentOf(row: Row): Map<string, unknown> {
    const table = this.tableAt(row);
    const entity = row.entity as Data;
    const kept = [...table.key, ...(this.tie(row)?.to ?? [])];
    const content = new Map<string, unknown>();
    for (const [field, column] of table.columns)
      if (!kept.includes(field) && !isGenerated(column) && !column.onUpdateFn)
        content.set(field, entity[field]);
    for (const { name, holder, from } of this.relations.on(table)) {
      if (holder !== 'parent') content.set(name, entity[name]);
      else if (entity[name] !== undefined && from.some((field) => content.has(field))) {
        for (const field of from) content.delete(field);
        content.set(name, entity[name]);
      }
    }
    return content;
  }

  holder(parent: Row, property: string): Holder {
    return (this.relation(parent, property) as Relation).holder;
  }

  onRemove(parent: Row, property: string): OnRemove {
    const { name, holder, target, to } = this.relation(parent, property) as Relation;
    const isRequired = holder === 'child' && nullable(target, to).length === 0;
    const action =
      entryOf(this.options.onRemove, `${parent.type}.${name}`) ?? (isRequired ? 'delete' : 'detach');
    if (action === 'delete' || !isRequired) return action;
    throw new TypeError(
      `onRemove detaches from "${parent.type}.${name}", but its foreign key cannot be null. Use 'delete'.`,
    );
  }

  keyType(row: Row, property: string): KeyType {
    const column = this.tableAt(row).columns.get(property);
    return column ? keyTypeOf(column) : 'other';
  }

  ties(row: Row): Map<string, unknown> {
    const tie = this.tie(row);
    if (!tie || !row.parent) return new Map();
    return new Map(Object.entries(named(tie.to, pick(this.withTies(row.parent, tie.from), tie.from))));
  }

  tableName(row: Row): string {
    return this.tableAt(row).name;
  }

  columnNames(row: Place, property: string): string[] {
    const relation = this.relation(row, property);
    return this.namesOf(this.tableAt(row), relation?.holder === 'parent' ? relation.from : [property]);
  }

  constraintColumns(row: Row, constraint: string): string[] {
    const table = this.tableAt(row);
    return this.namesOf(table, table.uniques.find(({ name }) => name === constraint)?.fields ?? []);
  }

  isForeignKey(row: Row, property: string): boolean {
    const table = this.tableAt(row);
    return (
      table.foreignKeys.some(({ fields }) => fields.includes(property)) ||
      this.relations.on(table).some(({ holder, from }) => holder === 'parent' && from.includes(property))
    );
  }

  private namesOf(table: TableInfo, fields: Fields): string[] {
    return fields
      .filter((field) => table.columns.has(field))
      .map((field) => columnOf(table, field))
      .map((column) => this.casing?.getColumnCasing(column) ?? column.name);
  }
}

/** The GraphQL type that a property holds. The planner's places know it, and are asked about before any row. */
function typeAt(place: Place, property: string): string | undefined {
  const field = (place as Partial<Target>).input?.fields.find((each) => each.property === property);
  return field?.kind === 'child' ? field.input.type : field?.type;
}
