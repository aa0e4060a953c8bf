import type { Data } from '../../model/data.js';
import { equal } from '../entity/equal.js';
import { copyOf, readProperty } from '../entity/properties.js';
import type { Plan, Target, Write } from '../plan/plan.js';

/** How to take back the writes that assigning `before` would not, by index. */
type Undos = Map<number, () => void> | undefined;

/** Carries out a plan. If a setter throws, the earlier writes are taken back. */
export function write(plan: Plan): void {
  const { adapter } = plan.options;
  if (!adapter?.write) {
    assign(plan.writes);
    return;
  }
  // Relations go last, as an ORM's bookkeeping is harder to take back than a property.
  const undo = writeColumns(plan);
  const done: Write[] = [];
  try {
    for (const each of plan.writes) {
      if (!isRelation(plan, each)) continue;
      done.push(each);
      adapter.write(each.target.entity, each.field.property, each.after);
    }
  } catch (error) {
    for (const { target, field, before } of done.reverse())
      attempt(() => adapter.write?.(target.entity, field.property, before));
    undo();
    throw error;
  }
}

/** Carries out all that is not the adapter's to write, and returns how to take that back. */
export function writeColumns(plan: Plan): () => void {
  const writes = plan.options.adapter?.write
    ? plan.writes.filter((each) => !isRelation(plan, each))
    : plan.writes;
  const undos = assign(writes);
  return () => takeBack(writes, undos);
}

function isRelation(plan: Plan, { target, field }: Write): boolean {
  return plan.storageOf(target, field.property) === 'relation';
}

function assign(writes: readonly Write[]): Undos {
  let undos: Undos;
  let index = 0;
  try {
    for (; index < writes.length; index++) {
      const { target, field, before, after } = writes[index] as Write;
      const undo = before == null ? undoForUnset(target.entity, field.property) : undefined;
      target.entity[field.property] = after;
      if (undo) undos = (undos ?? new Map()).set(index, undo);
    }
  } catch (error) {
    takeBack(writes.slice(0, index), undos);
    throw error;
  }
  return undos;
}

function takeBack(writes: readonly Write[], undos: Undos): void {
  for (let index = writes.length - 1; index >= 0; index--) {
    const { target, field, before } = writes[index] as Write;
    attempt(undos?.get(index) ?? (() => Reflect.set(target.entity, field.property, before)));
  }
}

/** Runs one step of an undo. */
function attempt(undo: () => void): void {
  try {
    undo();
  } catch {
    // A setter that refuses its old value must not stop the other undos, nor hide the first error.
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
 * each above it, and so are those in `also`. `copy` may make them another way than with their prototype.
 */
export function writeToCopies(
  plan: Plan,
  also: readonly Target[] = [],
  copy: (target: Target) => Data = ({ entity }) => copyOf(entity),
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
