import type { Adapter } from '../api/adapter.js';
import { accessorOf } from '../entity/accessors.js';
import type { Plan } from '../plan/plan.js';
import type { Write } from '../plan/target.js';
import { adoptSubdocuments } from './adopt.js';
import { assignUndoably, attempt } from './undo.js';
import { writeToDocument } from './write-document.js';

/** How to take back the writes that assigning `before` would not, by index. */
type Undos = Map<number, () => void> | undefined;

/** Carries out a plan. If a setter throws, the earlier writes are taken back. */
export function write(plan: Plan): void {
  const { adapter } = plan.options;
  if (adapter?.write) writeThrough(adapter, plan);
  else assign(plan, plan.writes);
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
  const { adapter } = plan.options;
  let undos: Undos;
  let index = 0;
  try {
    for (; index < writes.length; index++) {
      const each = writes[index] as Write;
      const { target, field, before } = each;
      const { entity, paths, isRow } = target;
      const after =
        isRow && adapter?.toColumn ? adapter.toColumn(entity, field.property, each.after) : each.after;
      const isOrdinary = target.isPlain || (!paths && !accessorOf(entity, field.property));
      if (isOrdinary && before != null) entity[field.property] = after;
      else {
        undos ??= new Map();
        undos.set(
          index,
          paths ? writeToDocument(plan, each, paths) : assignUndoably(entity, field.property, after),
        );
      }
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
