import type { Data } from '../../model/data.js';
import { inStoredOrder, positionOf } from '../entity/order.js';
import type { ChildField } from '../prepare/input.js';
import type { EntityReader } from './entity-reader.js';

type Keyed = { readonly object: Data; readonly key: string | undefined };

/** A list as it is and as it should be, each in its true order. With `position`, that need not be the array's. */
export function inOrder<Child extends Keyed>(
  reader: EntityReader,
  { position }: ChildField,
  before: Child[],
  after: Child[],
): [Child[], Child[]] {
  if (!position) return [before, after];
  const numberOf = (child: Child | undefined): number | null | undefined =>
    child && positionOf(reader.read(child.object, position));
  const stored = inStoredOrder(before, (child) => numberOf(child as Child));
  const old = new Map(before.map((child) => [child.key, child]));
  const stays = ({ key }: Child): boolean => key !== undefined && old.has(key);
  const staying = after.filter(stays);

  const isRenumbered = staying.some((child) => {
    const [was, is] = [numberOf(old.get(child.key)), numberOf(child)];
    return was !== undefined && is !== undefined && was !== is;
  });
  if (isRenumbered) {
    const placeOf = (child: Child): number | null =>
      numberOf(numberOf(child) === undefined && stays(child) ? old.get(child.key) : child) ?? null;
    return [stored, inStoredOrder(after, (child) => placeOf(child as Child))];
  }

  const byKey = new Map(staying.map((child) => [child.key, child]));
  const remaining = (list: readonly Child[]): Child[] => list.flatMap(({ key }) => byKey.get(key) ?? []);
  const asLoaded = remaining(before);
  // A form has reordered the array, and left the numbers.
  if (asLoaded.length !== staying.length || asLoaded.some((child, index) => child !== staying[index]))
    return [stored, after];
  const sorted = remaining(stored).reverse();
  return [stored, after.map((child) => (stays(child) ? (sorted.pop() as Child) : child))];
}
