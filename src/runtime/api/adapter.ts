import type { Change } from './change.js';
import type { Path } from './patch-error.js';

/** Connects patches to a store. Only `describe` and `save` are needed where entities are plain objects. */
export interface Adapter {
  /** How the store keeps one property of an entity. */
  describe(place: Place, property: string): Storage;
  /** Saves a root and what changed below it, whole or not at all. Columns already hold their new values. */
  save(row: Row, changes: readonly Change[]): Promise<void>;
  /** A relation as an array, an entity or `null`; `undefined` if it is not loaded. Default: the property. */
  read?(entity: object, property: string): unknown;
  /**
   * Sets a relation to what `read` should then give. Default: assigns it. With this method, `save` gets
   * the relations unwritten, and sets each to its `value` once the store has it.
   */
  write?(entity: object, property: string, value: unknown): void;
  /** A column's value, where the property holds a wrapper around it; `undefined` if it is not loaded. */
  fromColumn?(held: unknown): unknown;
  /** What to assign to a column of an existing entity: the value as the store would load it, in its wrapper. */
  toColumn?(entity: object, property: string, value: unknown): unknown;
  /** Whether the store raises this version by itself and needs the old one for that, so that `apply` leaves it. */
  raisesVersion?(place: Place, property: string): boolean;
  /** Whether a column would store two scalars alike, as a decimal does `"10.5"` and `"10.50"`. Asked where they differ. */
  storesAlike?(place: Place, property: string, stored: unknown, given: unknown): boolean;
  /** The same for a scalar inside an embedded object. `place` is the row, and `path` leads from it: `'price.net'`. */
  embedsAlike?(place: Place, path: string, stored: unknown, given: unknown): boolean;
  /** The columns of its own row that a property is stored in, where two properties can share one. `place.entity` may be blank. */
  columnsOf?(place: Place, property: string): readonly string[];
  /** A blank object of a type, for a property of `parent` or as a root. Default: `{}`. */
  create?(type: string, parent?: Place, property?: string): object | undefined;
  /** The entities of a type whose `key` property is among `ids`, for links without a `load`. `root` is the patched entity. */
  load?(type: string, ids: readonly string[], key: string, root?: object): Promise<readonly object[]>;
  /** Whether a save that failed so may be made again, after another request made what `createMissing` would have. Default: yes. */
  mayRetry?(error: unknown): boolean;

  /**
   * For `update`, with `find` and `fetch`. Opens a transaction, or a savepoint in an open one, and gives `run` an
   * adapter that reads and saves in it. `run` gives the root. Resolves to that root as the caller is to have it.
   */
  transaction?(run: (adapter: Adapter) => Promise<object>): Promise<object>;
  /**
   * Locks and reads afresh the entities whose properties equal those of `where`; two are enough. `null` means IS NULL.
   * A value that no row could have finds none, and an unknown property is a `TypeError`.
   */
  find?(type: string, where: Readonly<Record<string, unknown>>): Promise<readonly object[]>;
  /**
   * Reads afresh one relation of several entities. Without `only`, it loads the relation onto each. With it, it leaves
   * the relation unloaded, and resolves to the children of each that have one of those keys. More do no harm.
   */
  fetch?(
    parents: readonly Place[],
    property: string,
    only?: Keys,
  ): Promise<readonly (readonly object[])[] | undefined>;
}

/** Some keys of children, as a client gave them. */
export interface Keys {
  readonly properties: readonly string[];
  /** Each has one value per property. */
  readonly values: readonly (readonly unknown[])[];
}

/**
 * - `column`: part of the entity's own row; embedded objects and JSON too.
 * - `default`: a column that the store fills in when a new row leaves it unset.
 * - `relation`: holds entities with rows of their own.
 * - `parent`: ties the entity to the parent that it was reached through. Writing it is refused.
 * - `none`: not stored, such as a getter. Writing it is refused.
 */
export type Storage = 'column' | 'default' | 'relation' | 'parent' | 'none';

/** An object, and how the patch reached it. */
export interface Place {
  /** Its GraphQL type. */
  readonly type: string;
  readonly entity: object;
  /** The patch makes it. */
  readonly isNew: boolean;
  readonly parent: Place | undefined;
  /** The parent's property that holds it. */
  readonly property: string | undefined;
}

/** The changes to one stored entity, and to those below it. */
export interface Row extends Place {
  /** An `update` may have no columns, and only lead to changed children. */
  readonly op: 'create' | 'update' | 'remove' | 'move';
  readonly parent: Row | undefined;
  /** For a `move`, which is an `update` that also leaves another list for `parent`'s: where it is stored now. */
  readonly from?: { readonly parent: Row; readonly property: string } | undefined;
  /** Where the input has it. */
  readonly path: Path;
  /** By property, where the input has what is written to it. */
  readonly paths: ReadonlyMap<string, Path>;
  /** Where the input has its key, for errors. */
  readonly keyPath: Path;
  /** The properties of its key. */
  readonly key: readonly string[];
  /** The client chose the key of this new row, so it may be a string, and may be taken. */
  readonly isKeyGiven: boolean;
  /**
   * A linked entity that `createMissing` makes. Its `key` is the field that it is named by, and other rows may link to it.
   * If the save fails and another request has made it by then, the patch is planned and saved again.
   */
  readonly isShared?: boolean;
  /** For an `update`: the properties to write, the version among them. */
  readonly columns: readonly string[];
  /** What those held, unless they were changed in place. */
  readonly before: ReadonlyMap<string, unknown>;
  /** The row may only be written or removed while it still has this version. */
  readonly version: { readonly property: string; readonly before: unknown; readonly path: Path } | undefined;
  readonly relations: readonly RelationChange[];
}

export interface RelationChange {
  readonly property: string;
  /** What the property holds afterwards; `undefined` if that stays the same. */
  readonly value: unknown;
  /** `update` read only the children that the input names. There is then no `value`, and the property must stay unloaded. */
  readonly isPartial?: boolean;
  /** Removed children, then changed ones, then new ones. */
  readonly rows: readonly Row[];
  readonly link: readonly object[];
  /** Empty when a to-one link that was not loaded is set or cleared. */
  readonly unlink: readonly object[];
}
