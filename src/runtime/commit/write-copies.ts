import type { Data } from '../../model/data.js';
import { copyOf } from '../entity/copy.js';
import type { Plan } from '../plan/plan.js';
import type { Target } from '../plan/target.js';

/**
 * Carries out a plan on copies, and returns them by original. Each written object is copied, and
 * each above it, and so are those in `also`.
 */
export function writeToCopies(
  plan: Plan,
  copy: (target: Target) => Data,
  also: readonly Target[] = [],
): Map<Data, Data> {
  const copies = new Map<Data, Data>();
  const holders = new Map<Data, Map<string, Target>>();
  const seen = new Set<Target>();
  const written = plan.writes.map(({ target }) => target);
  for (const start of [plan.root, ...written, ...also]) {
    for (let target = start; target && !seen.has(target); target = target.parent) {
      seen.add(target);
      const { entity, parent, property } = target;
      if (!copies.has(entity)) copies.set(entity, copy(target));
      if (!parent || property === undefined) continue;
      const properties = holders.get(parent.entity) ?? new Map<string, Target>();
      holders.set(parent.entity, properties.set(property, target));
    }
  }
  for (const { target, field, after } of plan.writes)
    (copies.get(target.entity) as Data)[field.property] = after;

  const swap = (value: unknown): unknown =>
    Array.isArray(value) ? Array.from(value, swap) : (copies.get(value as Data) ?? value);
  for (const [entity, properties] of holders) {
    const holder = copies.get(entity) as Data;
    for (const [property, child] of properties) {
      // A value whose only change is to an entity inside it was not assigned, so its copy is not in place.
      holder[property] = swap(child.state === 'copy' ? child.entity : holder[property]);
    }
  }
  return copies;
}

/** What `applyToCopy` returns. */
export function patchedCopy(plan: Plan, root: Data): Data {
  if (plan.options.adapter?.read)
    throw new TypeError("applyToCopy cannot copy an ORM's collections. Use plan to see what would change.");
  plan.staging?.commit();
  const copies = writeToCopies(plan, ({ entity, input, type }) => {
    const copy = copyOf(entity, input);
    if (copy) return copy;
    throw new TypeError(
      `applyToCopy cannot copy this ${type}, which keeps its state in private fields or behind accessors. Use plan to see what would change, or pass a plain object.`,
    );
  });
  return copies.get(root) as Data;
}
