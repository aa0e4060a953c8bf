import { type Data, entryOf } from '../../model/data.js';
import type { Place, Storage } from '../../runtime/api/adapter.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, OnRemove } from '../saving/store.js';

/** What Prisma's client does not know of its models at run time, by model name. A plain model needs no entry. */
export type PrismaModels = Readonly<Record<string, PrismaModel>>;

export interface PrismaModel {
  /** The fields of its `@id` or `@@id`. Default: `['id']`. */
  readonly key?: readonly string[];
  /** The fields with a `@default` or `@updatedAt`, which a new row may leave out. */
  readonly defaults?: readonly string[];
  /** The `@unique` fields that an input uses as its key. */
  readonly unique?: readonly string[];
  readonly relations?: Readonly<Record<string, PrismaRelation>>;
  /** The GraphQL types stored in it, where their names differ from the model's. */
  readonly types?: readonly string[];
}

export type PrismaRelation = {
  readonly model: string;
  /** Needed to remove a child, except from a many-to-many relation. */
  readonly onRemove?: OnRemove;
} & (
  | {
      /** The related model's fields that hold this model's key. */ readonly childKey:
        | string
        | readonly string[];
    }
  | {
      /** This model's fields that hold the related model's key. */ readonly ownKey:
        | string
        | readonly string[];
    }
  | { readonly manyToMany: true }
);

export interface Relation {
  readonly model: string;
  readonly holder: Holder;
  readonly foreignKey: readonly string[];
  readonly onRemove: OnRemove | undefined;
}

/** The part of a model's client that we use. */
export interface Delegate {
  readonly fields: Readonly<Record<string, { readonly typeName: string; readonly isList: boolean }>>;
  findMany(args: Data): Promise<Data[]>;
  count(args: Data): Promise<number>;
  create(args: Data): Promise<Data>;
  update(args: Data): Promise<Data>;
  updateMany(args: Data): Promise<{ count: number }>;
  deleteMany(args: Data): Promise<{ count: number }>;
}

export function delegateOf(client: object, model: string): Delegate {
  const delegate = (client as Record<string, Delegate | undefined>)[
    model.charAt(0).toLowerCase() + model.slice(1)
  ];
  if (delegate?.fields) return delegate;
  throw new TypeError(
    `The Prisma client has no model ${model}. If its model has another name, give that one types: ['${model}'].`,
  );
}

/** Answers questions about places from the user's description and the client's list of scalar fields. */
export class Mapping {
  constructor(
    private readonly client: object,
    private readonly models: PrismaModels,
  ) {}

  named(type: string): string {
    return Object.keys(this.models).find((model) => this.models[model]?.types?.includes(type)) ?? type;
  }

  modelAt({ type, parent, property }: Place): string {
    return (parent && this.relation(parent, property ?? '')?.model) || this.named(type);
  }

  settings(model: string): PrismaModel {
    return entryOf(this.models, model) ?? {};
  }

  keyOf(model: string): readonly string[] {
    return this.settings(model).key ?? ['id'];
  }

  field(model: string, name: string): Delegate['fields'][string] | undefined {
    const field = delegateOf(this.client, model).fields[name];
    return field?.typeName ? field : undefined;
  }

  relation(place: Place, property: string): Relation | undefined {
    const owner = this.modelAt(place);
    const relation = entryOf(this.settings(owner).relations, property);
    if (!relation) return undefined;
    const { model, onRemove } = relation;
    if ('manyToMany' in relation)
      return { model, holder: 'join', foreignKey: [], onRemove: onRemove ?? 'detach' };
    const [holder, key, from, to] =
      'childKey' in relation
        ? (['child', relation.childKey, model, owner] as const)
        : (['parent', relation.ownKey, owner, model] as const);
    const foreignKey = [key ?? []].flat();
    if (foreignKey.length === this.keyOf(to).length && foreignKey.every((name) => this.field(from, name))) {
      return { model, holder, foreignKey, onRemove };
    }
    throw new TypeError(
      `The relation ${owner}.${property} needs a childKey or ownKey with a field for each of ${to}'s key (${this.keyOf(to).join(', ')}), or manyToMany: true.`,
    );
  }

  /** The child's fields that hold its parent's key. */
  tie({ parent, property }: Place): readonly string[] {
    const relation = parent && this.relation(parent, property ?? '');
    return relation?.holder === 'child' ? relation.foreignKey : [];
  }

  describe(place: Place, property: string): Storage {
    const model = this.modelAt(place);
    const tie = this.tie(place);
    const relation = this.relation(place, property);
    const written = relation?.holder === 'parent' ? relation.foreignKey : [property];
    if (written.some((name) => tie.includes(name))) return 'parent';
    if (relation) return 'relation';
    if (!this.field(model, property) || (!place.isNew && this.keyOf(model).includes(property))) return 'none';
    return this.settings(model).defaults?.includes(property) ? 'default' : 'column';
  }

  keyType(model: string, name: string): KeyType {
    const type = this.field(model, name)?.typeName;
    if (type === 'Int') return 'int32';
    return type === 'BigInt' ? 'bigint' : 'other';
  }
}
