import type { Adapter } from './adapter.js';
import type { Change } from './change.js';
import type { Path } from './patch-error.js';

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

/** One field that an input would write. */
export interface FieldWrite {
  /** The source type and field, whatever the input calls it. */
  readonly type: string;
  readonly field: string;
  /** Within the input. */
  readonly path: Path;
  /** What the client sent; `null` for a field of a value that is cleared, or replaced without it. */
  readonly value: unknown;
  /** The patch makes the entity that has the field, or that holds the value which has it. */
  readonly isNew: boolean;
}

/** `Types` maps GraphQL type names to the types of their entities, and `Root` is that of the patched one. */
export interface PatchOptions<Types = Record<string, object>, Root = unknown> {
  /** Makes the blank object for a new entity or value. Default: `{}`. */
  readonly create?: { readonly [Name in keyof Types]?: () => Partial<Types[Name]> };
  /** Names the member that a stored object is, where no discriminator does. */
  typeOf?(object: object, abstractType: string): string | null | undefined;
  /** `'null'` is for stores that leave empty fields out. */
  readonly undefinedIs?: 'unloaded' | 'null';
  /** Turns one field of a stored key into what clients see, such as a Relay ID. */
  encodeKey?(key: unknown, type: string, field: string): string;
  /** Loads linked entities, in one call per type and `by`, and in any order. `null` and errors count as not found. */
  readonly load?: {
    readonly [Name in keyof Types]?: (
      ids: string[],
      /** Given for a link with `by`: the property that `ids` are values of. */
      options?: { readonly by: string },
    ) => Awaitable<readonly (Types[Name] | Error | null | undefined)[]>;
  };
  /** Asked about each change before any is written. Anything but `true` refuses the patch. */
  authorize?(change: Change): Awaitable<boolean>;
  /** Asked about each field that the input would write, at any depth, changed or not. Anything but `true` refuses the patch. */
  authorizeField?(write: FieldWrite): Awaitable<boolean>;
  /** Properties of the root that the server writes. They win over the input, and no authorize hook is asked about them. */
  readonly set?: { readonly [Name in keyof Root]?: Root[Name] | undefined } & Readonly<
    Record<string, unknown>
  >;
  /** Run on each new or changed object as it would be, before anything is written. */
  readonly validate?: { readonly [Name in keyof Types]?: StandardSchema };
  readonly adapter?: Adapter;
}
