import { type Data, entryOf } from '../../model/data.js';
import type { Place, Row, Storage } from '../../runtime/api/adapter.js';
import type { Naming } from '../saving/constraint-issues.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, Layout, OnRemove } from '../saving/store.js';
import type { Database } from './client.js';
import { contentOf } from './content.js';
import { textOf } from './identity.js';
import type { PrismaModel, PrismaModels, PrismaRelation } from './models.js';
import type { PrismaAdapterOptions } from './options.js';
import type { Table } from './schema.js';
import { keyTypeOf } from './values.js';

export interface Relation {
  readonly model: string;
  readonly holder: Holder;
  /** The foreign key, and the fields of the other model that it holds. */
  readonly fields: readonly string[];
  readonly references: readonly string[];
  readonly onRemove: OnRemove | undefined;
}

const DEFAULT_KEY = ['id'];

/** Answers questions about places from the `models` and the client's schema. */
export class Mapping implements Layout, Naming {
  // A large patch asks the same questions for each of its rows.
  private readonly names = new Map<string, string>();
  private readonly relations = new Map<string, Map<string, Relation | undefined>>();

  constructor(
    readonly database: Database,
    private readonly models: PrismaModels,
    private readonly options: PrismaAdapterOptions,
  ) {}

  named(type: string): string {
    let name = this.names.get(type);
    if (name === undefined) {
      name = Object.keys(this.models).find((model) => this.models[model]?.types?.includes(type)) ?? type;
      this.names.set(type, name);
    }
    return name;
  }

  /** The name of a place's model. */
  tableOf({ type, parent, property }: Place): string {
    return (parent && this.relation(parent, property ?? '')?.model) || this.named(type);
  }

  table(model: string): Table {
    const { tables } = this.database;
    // The client has `Project` as `project`, so either spelling finds it.
    const table = tables.get(model) ?? tables.get(model.charAt(0).toLowerCase() + model.slice(1));
    if (table) return table;
    throw new TypeError(
      `The Prisma client has no model ${model}. If its model has another name, give that one types: ['${model}'].`,
    );
  }

  tableAt(place: Place): Table {
    return this.table(this.tableOf(place));
  }

  settings(model: string): PrismaModel {
    return entryOf(this.models, model) ?? {};
  }

  keyOf(model: string): readonly string[] {
    return this.settings(model).key ?? DEFAULT_KEY;
  }

  relation(place: Place, property: string): Relation | undefined {
    const owner = this.tableOf(place);
    let known = this.relations.get(owner);
    if (!known) {
      known = new Map();
      this.relations.set(owner, known);
    }
    if (!known.has(property)) {
      const given = entryOf(this.settings(owner).relations, property);
      known.set(property, given && this.resolve(owner, `${owner}.${property}`, given));
    }
    return known.get(property);
  }

  private resolve(owner: string, name: string, given: PrismaRelation): Relation {
    const { model } = given;
    const onRemove = entryOf(this.options.onRemove, name) ?? given.onRemove;
    if ('manyToMany' in given)
      return { model, holder: 'join', fields: [], references: [], onRemove: onRemove ?? 'detach' };
    const [holder, key, from, to] =
      'childKey' in given
        ? (['child', given.childKey, model, owner] as const)
        : (['parent', given.ownKey, owner, model] as const);
    const fields = [key ?? []].flat();
    const { columns, foreignKeys } = this.table(from);
    const declared = [...foreignKeys.values()].find(
      (each) => each.model === this.table(to).model && each.fields.join() === fields.join(),
    );
    const references = declared?.references ?? this.keyOf(to);
    if (fields.length === references.length && fields.every((field) => columns.has(field)))
      return { model, holder, fields, references, onRemove };
    throw new TypeError(
      `The relation ${name} needs a childKey or ownKey with a field for each of ${to}'s key (${references.join(', ')}), or manyToMany: true.`,
    );
  }

  /** The relation that a child is held by, if the child has its foreign key. */
  tie({ parent, property }: Place): Relation | undefined {
    const relation = parent && this.relation(parent, property ?? '');
    return relation?.holder === 'child' ? relation : undefined;
  }

  /** The field on the other side of a relation. */
  opposite(model: string, property: string): string | undefined {
    const own = this.table(model);
    const field = own.relations.get(property);
    for (const [name, other] of field ? this.table(field.model).relations : [])
      if (other !== field && other.model === own.model && other.name === field?.name) return name;
    return undefined;
  }

  describe(place: Place, property: string): Storage {
    const model = this.tableOf(place);
    const tie = this.tie(place)?.fields ?? [];
    const relation = this.relation(place, property);
    const written = relation?.holder === 'parent' ? relation.fields : [property];
    if (written.some((name) => tie.includes(name))) return 'parent';
    if (relation) return 'relation';
    const column = this.table(model).columns.get(property);
    if (!column || (!place.isNew && this.keyOf(model).includes(property))) return 'none';
    return column.isFilled || this.settings(model).defaults?.includes(property) ? 'default' : 'column';
  }

  identityOf(row: Row): string | undefined {
    const ties = this.ties(row);
    const key = this.keyOf(this.tableOf(row)).map((field) => ties.get(field) ?? (row.entity as Data)[field]);
    return key.every((value) => value != null) ? textOf(key) : undefined;
  }

  contentOf(row: Row): Map<string, unknown> {
    return contentOf(this, row);
  }

  holder(parent: Row, property: string): Holder {
    return (this.relation(parent, property) as Relation).holder;
  }

  onRemove(parent: Row, property: string): OnRemove | undefined {
    return this.relation(parent, property)?.onRemove;
  }

  keyType(row: Row, property: string): KeyType {
    return keyTypeOf(this.tableAt(row).columns.get(property));
  }

  ties(row: Row): Map<string, unknown> {
    const tie = this.tie(row);
    const parent = row.parent?.entity as Data;
    return new Map(tie?.fields.map((field, index) => [field, parent[tie.references[index] as string]]));
  }

  tableName(row: Row): string {
    return this.tableAt(row).name;
  }

  constraintColumns(row: Row, constraint: string): string[] | undefined {
    const { constraints, columns } = this.tableAt(row);
    return constraints.get(constraint)?.flatMap((field) => columns.get(field)?.name ?? []);
  }

  isForeignKey(row: Row, property: string): boolean {
    return [...this.tableAt(row).foreignKeys.values()].some(({ fields }) => fields.includes(property));
  }

  columnNames(row: Place, property: string): string[] {
    const relation = this.relation(row, property);
    const { columns } = this.tableAt(row);
    return (relation?.holder === 'parent' ? relation.fields : [property]).flatMap(
      (field) => columns.get(field)?.name ?? [],
    );
  }
}
