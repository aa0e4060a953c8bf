import type { Adapter } from '../api/adapter.js';
import { accessorOf } from '../entity/accessors.js';
import type { Plan } from '../plan/plan.js';
import type { Write } from '../plan/target.js';
import { adoptSubdocuments } from './adopt.js';
import { assignUndoably, attempt, type Undo } from './undo.js';
import { writeToDocument } from './write-document.js';

/** How to take back the writes that assigning `before` would not, by index. */
type Undos = Map<number, () => void> | undefined;

/** Carries out a plan. If a setter throws, the earlier writes are taken back. */
export function write(plan: Plan): void {
  const { adapter } = plan.options;
  if (adapter?.write === undefined) assign(plan, plan.writes);
  else writeThrough(adapter, plan);
}

/** Relations go last, as an ORM's bookkeeping is harder to take back than a property. */
function writeThrough(adapter: Adapter, plan: Plan): void {
  const isStores = ({ target, field }: Write): unknown =>
    field.kind === 'version' && target.isRow && adapter.raisesVersion?.(target, field.property);
  const undo = writeColumns(
    plan,
    plan.writes.filter((each) => !isStores(each)),
  );
  const done: Write[] = [];
  try {
    for (const each of plan.writes) {
      if (!isAdapters(plan, each)) continue;
      done.push(each);
      adapter.write?.(each.target.entity, each.field.property, each.after);
    }
  } catch (error) {
    for (const { target, field, before } of done.reverse())
      attempt(() => adapter.write?.(target.entity, field.property, before));
    undo();
    throw error;
  }
}

/** Carries out all that is not the adapter's to write, and returns how to take that back. */
export function writeColumns(plan: Plan, all: readonly Write[] = plan.writes): () => void {
  const { options, fetched } = plan;
  const writes = all.filter((each) =>
    options.adapter?.write
      ? !isAdapters(plan, each)
      : !fetched?.partOf(each.target.entity, each.field.property),
  );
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
      const undo = assignOne(plan, writes[index] as Write);
      if (undo !== undefined) undos = (undos ?? new Map()).set(index, undo);
    }
  } catch (error) {
    takeBack(writes.slice(0, index), undos);
    throw error;
  }
  // Every write to a document has an undo of its own.
  if (undos !== undefined) adoptSubdocuments(plan);
  return undos;
}

/** Returns how to take the write back, unless assigning `before` does that. */
function assignOne(plan: Plan, write: Write): Undo | undefined {
  const { target, field, before } = write;
  const { entity, paths } = target;
  if (paths !== undefined) return writeToDocument(plan, write, paths);
  const after = target.isRow ? toColumn(plan, write) : write.after;
  const isOrdinary = target.isPlain === true || !accessorOf(entity, field.property);
  if (!isOrdinary || before === null || before === undefined)
    return assignUndoably(entity, field.property, after);
  entity[field.property] = after;
  return undefined;
}

function toColumn({ options: { adapter } }: Plan, { target, field, after }: Write): unknown {
  return adapter?.toColumn ? adapter.toColumn(target.entity, field.property, after) : after;
}

function takeBack(writes: readonly Write[], undos: Undos): void {
  for (let index = writes.length - 1; index >= 0; index--) {
    const { target, field, before } = writes[index] as Write;
    attempt(undos?.get(index) ?? (() => Reflect.set(target.entity, field.property, before)));
  }
}
