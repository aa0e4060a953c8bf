import type { Data } from '../../model/data.js';
import { readProperty } from '../entity/properties.js';
import type { Plan } from '../plan/plan.js';
import type { Write } from '../plan/target.js';
import { adoptSubdocuments, writeToDocument } from './documents.js';

/** How to take back the writes that assigning `before` would not, by index. */
type Undos = Map<number, () => void> | undefined;

/** Carries out a plan. If a setter throws, the earlier writes are taken back. */
export function write(plan: Plan): void {
  const { adapter } = plan.options;
  if (!adapter?.write) {
    assign(plan, plan.writes);
    return;
  }
  // Relations go last, as an ORM's bookkeeping is harder to take back than a property.
  const undo = writeColumns(plan);
  const done: Write[] = [];
  try {
    for (const each of plan.writes) {
      if (!isAdapters(plan, each)) continue;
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
    ? plan.writes.filter((each) => !isAdapters(plan, each))
    : plan.writes;
  const undos = assign(plan, writes);
  return () => takeBack(writes, undos);
}

function isAdapters(plan: Plan, { target, field }: Write): boolean {
  return plan.storageOf(target, field.property) === 'relation';
}

function assign(plan: Plan, writes: readonly Write[]): Undos {
  plan.staging?.commit();
  let undos: Undos;
  let index = 0;
  try {
    for (; index < writes.length; index++) {
      const each = writes[index] as Write;
      const { entity, paths } = each.target;
      let undo: (() => void) | undefined;
      if (paths) undo = writeToDocument(each);
      else {
        if (each.before == null) undo = undoForUnset(entity, each.field.property);
        entity[each.field.property] = each.after;
      }
      if (undo) undos = (undos ?? new Map()).set(index, undo);
    }
  } catch (error) {
    takeBack(writes.slice(0, index), undos);
    throw error;
  }
  // Every write to a document has an undo of its own.
  if (undos) adoptSubdocuments(plan);
  return undos;
}

function takeBack(writes: readonly Write[], undos: Undos): void {
  for (let index = writes.length - 1; index >= 0; index--) {
    const { target, field, before } = writes[index] as Write;
    attempt(undos?.get(index) ?? (() => Reflect.set(target.entity, field.property, before)));
  }
}

/** Runs one step of an undo. */
export function attempt(undo: () => void): void {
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
