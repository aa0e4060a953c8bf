import type { Data } from '../../model/data.js';

export interface MongooseArray extends Array<unknown> {
  readonly __array: unknown[];
  $atomics(): Data;
  pull(...items: unknown[]): void;
}

export function isMongooseArray(value: unknown): value is MongooseArray {
  return Array.isArray(value) && (value as { isMongooseArray?: true }).isMongooseArray === true;
}

/** What `pull` and then `push` would turn one list into another; `undefined` if they cannot. */
export function listEdit(
  before: readonly unknown[],
  after: readonly unknown[],
): { pull: unknown[]; push: unknown[] } | undefined {
  const staying = new Set(after);
  const items = Array.from(before);
  const [kept, pull] = [
    items.filter((item) => staying.has(item)),
    items.filter((item) => !staying.has(item)),
  ];
  // Without an _id, pull would also take the items that are equal to one that goes.
  if (
    kept.some((item, index) => after[index] !== item) ||
    pull.some((item) => typeof item === 'object' && (item as Data | null)?._id == null)
  )
    return undefined;
  return { pull, push: after.slice(kept.length) };
}
