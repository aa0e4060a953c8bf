import type { Row } from '../runtime/api/adapter.js';

/** Which table has the foreign key of a relation: the child's, the parent's, or a join table. */
export type Holder = 'child' | 'parent' | 'join';

/** What becomes of a removed child's row. */
export type OnRemove = 'delete' | 'detach';

/** Foreign keys to write on a row: by property, the entity to point at. */
export type References = ReadonlyMap<string, object | null>;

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

/** `int32` is for databases that raise an error when they compare an integer column with a larger number. */
export type KeyType = 'int32' | 'number' | 'bigint' | 'bigint-text' | 'uuid' | 'other';

/** Keys arrive as GraphQL strings. `undefined` if no row of this column type could have it. */
export function parseKey(value: unknown, type: KeyType): unknown {
  if (type === 'other') return value;
  const text = String(value);
  // Only the spelling that the key is read back in, since keys compare as strings.
  if (type === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text) ? text : undefined;
  if (!/^(0|-?[1-9]\d{0,18})$/.test(text)) return undefined;
  const number = BigInt(text);
  if (BigInt.asIntN({ int32: 32, number: 54, bigint: 64, 'bigint-text': 64 }[type], number) !== number)
    return undefined;
  if (type === 'bigint') return number;
  return type === 'bigint-text' ? text : Number(number);
}

/** Loads by key in batches, as databases cap the parameters of one statement. */
export async function loadByKeys(
  ids: readonly string[],
  type: KeyType,
  find: (keys: unknown[]) => Promise<object[]>,
): Promise<object[]> {
  const keys = ids.map((id) => parseKey(id, type)).filter((key) => key !== undefined);
  const batches: object[][] = [];
  for (let start = 0; start < keys.length; start += 10_000)
    batches.push(await find(keys.slice(start, start + 10_000)));
  return batches.flat();
}
