import type { Data } from '../../model/data.js';
import type { Field } from '../prepare/input.js';
import type { Site } from './plan.js';

/** A stored list of entities, owned or linked. */
export type Children = readonly (Data | null | undefined)[];

export function asList({ parent, field }: Site<Field>, held: unknown): Children {
  if (held == null || Array.isArray(held)) return held ?? [];
  throw new TypeError(
    `"${parent.type}.${field.property}" should hold an array. For an ORM's collections, pass its adapter.`,
  );
}

/** Writes a list of entities or links, if it differs. `after` is `before` itself where nothing moved. */
export function writeList(
  { plan, parent, field }: Site<Field>,
  before: unknown,
  list: Children | null,
  isRecorded: boolean,
): void {
  // A store's relation is empty, never null.
  const after = list ?? (plan.storageOf(parent, field.property) === 'relation' ? [] : null);
  if (after === before || (Array.isArray(before) && after && isSameList(after, before))) return;
  if (isRecorded) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

export function isSameList(a: Children, b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((child, index) => child === b[index]);
}

/** Records a `reorder` if the children that stay are in another order. */
export function noteOrder(
  { plan, parent, field }: Site<Field>,
  indexes: readonly number[],
  before: unknown,
  after: Children,
): void {
  const isAppendOnly = indexes.every((index, at) => {
    const previous = indexes[at - 1];
    return index === -1 || previous === undefined || (previous !== -1 && previous < index);
  });
  if (!isAppendOnly) plan.alter('reorder', parent, field, before, after);
}
