import type { OnRemove } from '../saving/store.js';

/** The keys and relations of the models, by name, as the generator writes them. A plain model needs no entry. */
export type PrismaModels = Readonly<Record<string, PrismaModel>>;

export interface PrismaModel {
  /** The fields of its `@id` or `@@id`. Default: `['id']`. */
  readonly key?: readonly string[];
  /** Fields that a new row may leave out, beside those with a `@default` or `@updatedAt`. */
  readonly defaults?: readonly string[];
  /** Fields that are unique in the whole table, beside those with `@unique`. */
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
