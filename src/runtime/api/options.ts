import type { Adapter } from './adapter.js';
import type { Change } from './change.js';

type Awaitable<T> = T | PromiseLike<T>;

/** The part of a [Standard Schema](https://standardschema.dev) that `validate` uses. */
export interface StandardSchema {
  readonly '~standard': { readonly validate: (value: unknown) => Awaitable<StandardResult> };
}

export interface StandardResult {
  readonly issues?:
    | readonly {
        readonly message: string;
        readonly path?: readonly (PropertyKey | { readonly key: PropertyKey })[] | undefined;
      }[]
    | undefined;
}

/** `Types` maps GraphQL type names to the types of their entities. */
export interface PatchOptions<Types = Record<string, object>> {
  /** Makes the blank object for a new entity or value. Default: `{}`. */
  readonly create?: { readonly [Name in keyof Types]?: () => Partial<Types[Name]> };
  /** Names the member that a stored object is, where no discriminator does. */
  typeOf?(object: object, abstractType: string): string | null | undefined;
  /** `'null'` is for stores that leave empty fields out. */
  readonly undefinedIs?: 'unloaded' | 'null';
  /** Turns one field of a stored key into what clients see, such as a Relay ID. */
  encodeKey?(key: unknown, type: string, field: string): string;
  /** Loads linked entities, in one call per type and in any order. `null` and errors count as not found. */
  readonly load?: {
    readonly [Name in keyof Types]?: (
      ids: string[],
    ) => Awaitable<readonly (Types[Name] | Error | null | undefined)[]>;
  };
  /** Asked about each change before any is written. Anything but `true` refuses the patch. */
  authorize?(change: Change): Awaitable<boolean>;
  /** Run on each new or changed object as it would be, before anything is written. */
  readonly validate?: { readonly [Name in keyof Types]?: StandardSchema };
  readonly adapter?: Adapter;
}
