import type { Change } from './change.js';
import type { Faults } from './entity-faults.js';
import type { Draft, Shape, Use } from './entity-types.js';
import type { PatchOptions } from './options.js';
import type { Where } from './where.js';

/** The types that belong to one input. The codegen plugin writes them. */
export interface PatchTypes {
  /** What a resolver receives. */
  readonly input: unknown;
  /** The same, without the nulls that `check` refuses. */
  readonly checked: unknown;
  /** The source type, or what it is mapped to. */
  readonly entity: unknown;
  /** What the input writes, by property. */
  readonly slots: unknown;
  /** Entity types by GraphQL name, for the options. */
  readonly types: unknown;
}

/** The types of a `Patch` that did not come from generated code. */
export interface Untyped extends PatchTypes {
  readonly input: object;
  readonly checked: Record<string, unknown>;
  readonly entity: Record<string, unknown>;
  readonly types: Record<string, object>;
}

export interface MergeOptions {
  /** `false` makes differing values a `MERGE_CONFLICT`. Default: the later one wins. */
  readonly overwrite?: boolean;
  /** What to do with lists whose items have no key. Default: `'replace'`. */
  readonly lists?: 'replace' | 'concat' | 'union';
  /** Drops fields that `check` would refuse, instead of throwing. */
  readonly ignoreInvalid?: boolean;
}

type Given<T extends PatchTypes> = T['input'] | T['checked'];
// Not `E & Shape`, which a mismatch would reduce to `never`, hiding the property at fault.
type Entity<E, T extends PatchTypes, U extends Use = 'object'> = unknown extends T['slots']
  ? E
  : [E] extends [Shape<E, T['slots'], U>]
    ? E
    : Faults<E, T['slots'], U>;
type Options<T extends PatchTypes> = PatchOptions<T['types'], T['entity']>;
type ReadOptions<T extends PatchTypes> = Pick<Options<T>, 'typeOf' | 'undefinedIs' | 'encodeKey' | 'adapter'>;

/**
 * Applies one derived input. A refused input throws a `PatchError` and changes nothing.
 * @example
 * const household = await db.load(input.id, patches.HouseholdPatch.relations(input));
 * patches.HouseholdPatch.apply(household, input);
 */
export interface Patch<T extends PatchTypes = Untyped> {
  /** Checks all that needs no entity, and returns the input with its narrowed type. */
  check(input: Given<T>): T['checked'];
  /** The dotted property paths of the relations to load first: `['milestones', 'milestones.tasks']`. */
  relations(input: Given<T>): string[];
  /** What `apply` would do. Writes nothing. */
  plan<E extends object>(entity: Entity<E, T, 'row'>, input: Given<T>, options?: Options<T>): Change[];
  /** Writes the input to the entity, in place. */
  apply<E extends object>(entity: Entity<E, T>, input: Given<T>, options?: Options<T>): Change[];
  /** `apply`, awaiting links and hooks. */
  applyAsync<E extends object>(
    entity: Entity<E, T>,
    input: Given<T>,
    options?: Options<T>,
  ): Promise<Change[]>;
  /** Returns a patched copy, which shares what did not change. */
  applyToCopy<E extends object>(entity: Entity<E, T>, input: Given<T>, options?: Options<T>): E;
  /** Returns a new, complete object. */
  create(input: Given<T>, options?: Options<T>): T['entity'];
  /** `create`, awaiting links and hooks. */
  createAsync(input: Given<T>, options?: Options<T>): Promise<T['entity']>;
  /** `applyAsync`, then the adapter's save. If that fails, the entity is as it was. */
  save<E extends object>(
    entity: Entity<E, T, 'row'>,
    input: Given<T>,
    options?: Options<T>,
  ): Promise<Change[]>;
  /** `createAsync`, then the adapter's save. */
  saveNew(input: Given<T>, options?: Options<T>): Promise<T['entity']>;
  /**
   * Finds and locks an entity, reads what the input needs of it, and saves, in one transaction.
   * @example
   * patches.ProjectPatch.update({ id, ownerId: user.id }, input, { adapter });
   */
  update<W extends object>(
    where: Where<W, T['entity']>,
    input: Given<T>,
    options?: Options<T>,
  ): Promise<T['entity']>;
  /** The same `Patch` with default options. */
  with(options: Options<T>): Patch<T>;
  /** One input that does what these do in turn. Like them, it may still lack required fields. */
  merge(inputs: readonly Draft<Given<T>>[], options?: MergeOptions): T['checked'];
  /** What the input can carry of an entity, for filling a form. */
  toInput<E extends object>(entity: Readable<E, T>, options?: ReadOptions<T>): T['checked'];
  /** The smallest input that turns `before` into `after`. */
  diff<A extends object, B extends object>(
    before: Readable<A, T>,
    after: Readable<B, T>,
    options?: ReadOptions<T>,
  ): T['checked'];
}

/** An entity, or as much of the source type as a query selected. */
type Readable<E, T extends PatchTypes> = Entity<E, T, 'row'> | (E & Draft<T['entity']>);

/** The `Patch` of each derived input, by name. */
export type Patches = Readonly<Record<string, Patch>>;
