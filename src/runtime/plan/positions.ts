import type { Data } from '../../model/data.js';
import { memberOf } from '../entity/members.js';
import { positionOf } from '../entity/order.js';
import { storedColumn } from '../entity/properties.js';
import { type Field, isOpen } from '../prepare/input.js';
import type { Plan, Site } from './plan.js';
import { refuseUnloaded } from './refusals.js';
import type { Children } from './stored-list.js';

/** Numbers the children of a list so that they are stored in the order of `after`. `before` is in its stored order. */
export function storeOrder(site: Site, position: Field, before: Children, after: Children): void {
  const { plan, parent, field, trail } = site;
  const places = new Map(before.map((child, index) => [child, index]));
  const isKept = after.every(
    (child, index) => (places.get(child) ?? -1) > (index > 0 ? (places.get(after[index - 1]) as number) : -1),
  );
  if (isKept && !field.replace) return;

  const numberOf = (child: Data): number | null => {
    const number = readPosition(plan, position, child);
    if (number !== undefined) return number;
    return refuseUnloaded(parent, field, `Load each ${field.input.type} with its "${position.property}".`);
  };
  const numbers = new Map(before.flatMap((child) => (child ? [[child, numberOf(child)] as const] : [])));
  if (isKept) return;
  const children = after.filter((child) => child != null);
  const wanted =
    keeping(
      children.map((child) => numbers.get(child) ?? null),
      !field.replace,
    ) ?? dealtOut([...numbers.values()], children.length);

  for (const [index, child] of children.entries()) {
    const member = memberOf(field.input, child, plan.options);
    if (numbers.get(child) === wanted[index] || !isOpen(member)) continue;
    const placed = plan.placed?.get(child);
    const target =
      placed?.parent === parent ? placed : plan.target(site, { member, value: {}, trail }, child, 'existing');
    const old = plan.read(target, position);
    if (positionOf(old) !== wanted[index]) plan.write(target, position, old, wanted[index]);
  }
}

export function readPosition({ options }: Plan, position: Field, child: Data): number | null | undefined {
  const number = positionOf(storedColumn(child, position, options.adapter));
  return options.undefinedIs === 'null' ? (number ?? null) : number;
}

/** The numbers as they are, with each `null` following on from the last; `undefined` if they would not then rise. */
function keeping(numbers: readonly (number | null)[], mayTie: boolean): number[] | undefined {
  const result: number[] = [];
  for (const number of numbers) {
    const last = result.at(-1);
    if (number !== null && last !== undefined && (number < last || (number === last && !mayTie)))
      return undefined;
    result.push(number ?? (last ?? -1) + 1);
  }
  return result;
}

/** The numbers that the list had, in order, so that swapping two children writes only those. */
function dealtOut(numbers: readonly (number | null)[], count: number): number[] {
  const result: number[] = [];
  for (let index = 0; index < count; index++) {
    const next = index === 0 ? (numbers[0] ?? 0) : (result[index - 1] as number) + 1;
    result.push(Math.max(numbers[index] ?? next, next));
  }
  return result;
}
