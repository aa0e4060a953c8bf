import type { Limits, Operation } from '../model/model.js';

export type Mode = 'MERGE' | 'REPLACE' | 'LINK';
export type WriteOp = 'SET' | 'ADD' | 'REMOVE';
export type InputKind = 'patch' | 'partial' | 'required' | 'pick' | 'omit';

/** Options of `transform`, `makePatchSchema`, `transformSchema`, the codegen loader and the CLI. */
export interface Options {
  /** Inputs to derive, by name: `{ UserPatch: patch('User') }`. */
  readonly inputs?: Readonly<Record<string, InputConfig>>;
  /** `@readonly`, `@computed` and `@property` by coordinate: `{ 'User.id': { property: '_id' } }`. */
  readonly fields?: Readonly<Record<string, FieldConfig>>;
  /** Suffixes of derived children. Default: `{ partial: 'Patch', complete: 'Input' }`. */
  readonly suffixes?: { readonly partial?: string; readonly complete?: string };
  /** `'gp'` gives `@gpPatch`, `@gpReadonly` and so on. */
  readonly directivePrefix?: string;
  /** `false` leaves `@oneOf` off the derived unions. `check` still enforces it. */
  readonly oneOf?: boolean;
  /**
   * `false` keeps `makePatchSchema` and `transformSchema` from checking inputs before the resolver,
   * for APIs that return errors as data. The others add no guards, and ignore it.
   */
  readonly guard?: boolean;
  readonly limits?: Partial<Limits>;
}

export interface FieldConfig {
  readonly readonly?: boolean;
  readonly computed?: boolean;
  readonly property?: string;
}

/** The arguments of `@writes`. */
export interface WriteConfig {
  /** The field of the source type that the body field writes. */
  readonly field: string;
  /** `ADD` and `REMOVE` edit a list of links, scalars or enums. Default: `SET`. */
  readonly op?: WriteOp;
  /** Links by this unique field of the linked type, in place of its key. */
  readonly by?: string;
  /** With `by`: makes the entities that are not found. */
  readonly createMissing?: boolean;
}

interface SelectionConfig {
  readonly pick?: readonly string[];
  readonly omit?: readonly string[];
  readonly partial?: readonly string[];
  readonly required?: readonly string[];
}

interface StorageConfig {
  /** The fields that identify an entity; `[]` makes the type a value. */
  readonly key?: readonly string[];
  /** The field that guards against lost updates. */
  readonly version?: string;
  /** JSON fields that are merged (RFC 7396) instead of replaced. */
  readonly merge?: readonly string[];
}

/** What all five builders take. */
export interface CommonConfig extends StorageConfig {
  readonly children?: readonly ChildConfig[];
  /** Opens every entity that can be reached, without child configs. */
  readonly deep?: boolean;
  /** `@writes` by body field: `{ assigneeId: { field: 'assignee' } }`. */
  readonly writes?: Readonly<Record<string, WriteConfig>>;
}

export interface PatchConfig extends CommonConfig, SelectionConfig {}

export interface ChildConfig extends SelectionConfig, StorageConfig {
  readonly of: string;
  readonly field?: string;
  readonly name?: string;
  readonly use?: string;
  readonly mode?: Mode;
  readonly allow?: readonly Operation[];
  /** An integer property of the child that stores the list's order. */
  readonly position?: string;
  readonly extract?: readonly string[];
  readonly exclude?: readonly string[];
  readonly discriminator?: string;
  readonly tag?: string;
}

/** What a builder returns: plain JSON, with the arguments of the directive named by `kind`. */
export interface InputConfig extends PatchConfig {
  readonly kind: InputKind;
  readonly of: string;
  readonly fields?: readonly string[];
}
