import { equal } from './equal.js';
import type { Plan, Target, Write } from './plan/plan.js';
import { copyOf, readProperty } from './properties.js';
import type { Data } from './walk.js';

/** How to take back the writes that assigning `before` would not, by index. */
type Undos = Map<number, () => void> | undefined;

/** Carries out a plan. If a setter throws, the earlier writes are taken back. */
export function write(plan: Plan): Undos {
  const { writes } = plan;
  const { adapter } = plan.options;
  let undos: Undos;
  let index = 0;
  try {
    for (; index < writes.length; index++) {
      const { target, field, before, after } = writes[index] as Write;
      const { entity } = target;
      const { property } = field;
      let undo: (() => void) | undefined;
      if (adapter?.write && plan.storageOf(target, property) === 'relation')
        undo = adapter.write(entity, property, after);
      else {
        if (before == null) undo = undoForUnset(entity, property);
        entity[property] = after;
      }
      if (undo) {
        undos ??= new Map();
        undos.set(index, undo);
      }
    }
  } catch (error) {
    takeBack(writes.slice(0, index), undos);
    throw error;
  }
  return undos;
}

export function takeBack(writes: readonly Write[], undos: Undos): void {
  for (let index = writes.length - 1; index >= 0; index--) {
    const { target, field, before } = writes[index] as Write;
    const undo = undos?.get(index);
    try {
      if (undo) undo();
      else target.entity[field.property] = before;
    } catch {
      // A setter that refuses its old value must not stop the other undos, nor hide the first error.
    }
  }
}

/** `null` may stand for a property that is `undefined` or missing, and must come back as that. */
function undoForUnset(entity: Data, property: string): (() => void) | undefined {
  const value = readProperty(entity, property);
  if (value === null) return undefined;
  const wasOwn = Object.hasOwn(entity, property);
  return () => {
    entity[property] = value;
    if (!wasOwn) delete entity[property];
  };
}

/** Whether something else has changed what the plan would overwrite. */
export function isStale(plan: Plan): boolean {
  return plan.writes.some(({ target, field, before }) => !equal(plan.read(target, field), before));
}

/**
 * Carries out a plan on copies, and returns them by original. Each written object is copied, and
 * each above it. `copy` may make them another way than with their prototype.
 */
export function writeToCopies(
  plan: Plan,
  copy: (target: Target) => Data = ({ entity }) => copyOf(entity),
): Map<Data, Data> {
  const copies = new Map<Data, Data>();
  const holders = new Map<Data, Map<string, Target>>();
  const seen = new Set<Target>();
  const written = plan.writes.map(({ target }) => target);
  for (const start of [plan.root, ...written, ...(plan.touched ?? [])]) {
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
    Array.isArray(value) ? value.map(swap) : (copies.get(value as Data) ?? value);
  for (const [entity, properties] of holders) {
    const holder = copies.get(entity) as Data;
    for (const [property, child] of properties) {
      // A value whose only change is to an entity inside it was not assigned, so its copy is not in place.
      holder[property] = swap(child.state === 'copy' ? child.entity : holder[property]);
    }
  }
  return copies;
}
