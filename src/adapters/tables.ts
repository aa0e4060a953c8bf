import type { Row } from '../runtime/api/adapter.js';
import type { KeyType } from './saving/keys.js';
import type { Holder, OnRemove, References } from './saving/store.js';

/**
 * The statements that saving needs, in one open transaction. Those about a child that holds its
 * parent's key are scoped to that parent. A boolean result says whether the row was found.
 */
export interface Tables {
  holder(parent: Row, property: string): Holder;
  /** `undefined` if the mapping does not say. */
  onRemove(parent: Row, property: string): OnRemove | undefined;
  /** The type of a key column. */
  keyType(row: Row, property: string): KeyType;
  /** The values that a child's scalar properties get from its parent's key. */
  ties(row: Row): ReadonlyMap<string, unknown>;

  exists(row: Row, withVersion: boolean): Promise<boolean>;
  /** Whether the key of a new row is in use: anywhere if it is unique, else under this parent. */
  isTaken(row: Row): Promise<boolean>;
  /** Whether the parent's own foreign key, or the join table, points at the entity. */
  holds(parent: Row, property: string, entity: object): Promise<boolean>;

  insert(row: Row, references: References): Promise<void>;
  update(row: Row, references: References): Promise<boolean>;
  delete(row: Row): Promise<boolean>;
  /** Clears the key that a child holds. */
  detach(row: Row): Promise<boolean>;
  join(parent: Row, property: string, add: readonly object[], remove: readonly object[]): Promise<void>;
}
