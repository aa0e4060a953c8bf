import type { Row } from '../../runtime/api/adapter.js';
import type { KeyType } from './keys.js';

/** Which table has the foreign key of a relation: the child's, the parent's, or a join table. */
export type Holder = 'child' | 'parent' | 'join';

/** What becomes of a removed child's row. */
export type OnRemove = 'delete' | 'detach';

/** Foreign keys to write on a row: by property, the entity to point at. */
export type References = ReadonlyMap<string, object | null>;

/** What saving needs to know of an ORM's mapping. */
export interface Layout {
  /** Rows with the same answer can be read in one query. It includes the schema, where that varies. */
  tableOf(row: Row): string;
  /** Its primary key as text, from the entity and its parent; `undefined` while the database has yet to choose it. */
  identityOf(row: Row): string | undefined;
  /**
   * By property, all that deleting it would lose, but for its primary key and the tie to its parent: columns,
   * and the rows that point at it as arrays. `undefined` for what is not loaded.
   */
  contentOf(row: Row): ReadonlyMap<string, unknown>;
  holder(parent: Row, property: string): Holder;
  /** `undefined` if the mapping does not say. */
  onRemove(parent: Row, property: string): OnRemove | undefined;
  keyType(row: Row, property: string): KeyType;
  /** The values that a child's scalar properties get from its parent's key. */
  ties(row: Row): ReadonlyMap<string, unknown>;
}

/** What the database has for a row that is locked. */
export interface Locked {
  /** Its value for the row's `version`, if it has one. */
  readonly version: unknown;
  /** For a child that holds its parent's key: whether that is still this parent's. */
  isUnder(parent: Row): boolean;
  /** Whether its own foreign key for a relation points at the entity. */
  pointsAt(property: string, entity: object): boolean;
}

/** One row of a join table, there or not. */
export interface Pair {
  readonly parent: Row;
  readonly property: string;
  readonly entity: object;
}

/**
 * The reads of one open transaction. Each gets all of one table at once, answers by position, and
 * takes one query, or as few as the database's cap on parameters allows.
 */
export interface Reads {
  /** Locks rows in the order of their primary keys. `undefined` for one that is gone or soft-deleted. */
  lock(rows: readonly Row[]): Promise<readonly (Locked | undefined)[]>;
  /** Whether the keys of new rows are in use, soft-deleted rows included: anywhere if unique, else under that parent. */
  areTaken(rows: readonly Row[]): Promise<readonly boolean[]>;
  areJoined(pairs: readonly Pair[]): Promise<readonly boolean[]>;
}
