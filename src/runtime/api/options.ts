import { isData } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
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

export const NO_OPTIONS: PatchOptions = {};

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isSchema = (value: unknown): boolean =>
  isFunction((value as StandardSchema | null)?.['~standard']?.validate);
const byType =
  (test: (value: unknown) => boolean) =>
  (map: unknown): boolean =>
    isData(map) && Object.values(map).every((value) => value === undefined || test(value));

const EXPECTED = new Map<string, readonly [string, (value: unknown) => boolean]>([
  ['create', ['functions by type name, such as { Task: () => new Task() }', byType(isFunction)]],
  ['typeOf', ['a function', isFunction]],
  ['undefinedIs', ["'unloaded' or 'null'", (value) => value === 'unloaded' || value === 'null']],
  ['encodeKey', ['a function', isFunction]],
  ['load', ['functions by type name, such as { User: (ids) => … }', byType(isFunction)]],
  ['authorize', ['a function', isFunction]],
  ['validate', ['Standard Schemas by type name, such as { User: z.object(…) }', byType(isSchema)]],
  [
    'adapter',
    [
      'an object with describe and save',
      (value) => isData(value) && isFunction(value.describe) && isFunction(value.save),
    ],
  ],
]);

/** Options over their defaults. Those given by type are joined type by type. */
export function joinOptions(defaults: PatchOptions, options: PatchOptions | undefined): PatchOptions {
  if (options === undefined) return defaults;
  if (!isData(options)) throw new TypeError('The options of a patch must be an object.');
  const joined: Record<string, unknown> = { ...defaults };
  for (const [name, value] of Object.entries(options)) {
    const [expected, test] = EXPECTED.get(name) ?? [];
    // A misspelt authorize must not pass for no authorize.
    if (!test) throw new TypeError(`A patch has no option "${name}".${suggest(name, EXPECTED.keys())}`);
    if (value === undefined) continue;
    if (!test(value)) throw new TypeError(`The option "${name}" must be ${expected}.`);
    const isByType = name === 'create' || name === 'load' || name === 'validate';
    joined[name] = isByType ? { ...defaults[name], ...(value as object) } : value;
  }
  return joined;
}
