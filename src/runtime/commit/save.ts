import type { Adapter } from '../api/adapter.js';
import { given, stored } from '../entity/properties.js';
import { planField } from '../plan/fields.js';
import { Plan } from '../plan/plan.js';
import type { Target } from '../plan/target.js';
import type { Field } from '../prepare/input.js';
import { toRows } from './rows.js';
import { type Hold, turns } from './turns.js';
import { attempt } from './undo.js';
import { write, writeColumns } from './write.js';

/** Writes a plan and has the adapter store it. If that fails, the entities are as if it had never been made. */
export async function savePlan(plan: Plan, hold: Hold): Promise<Plan> {
  const adapter = plan.options.adapter as Adapter;
  if (plan.changes.length === 0) return plan;
  const row = toRows(plan);
  const undo = writeColumns(plan);
  hold.applied.length = 0;
  turns.saves++;
  try {
    await turns.callHook(() => adapter.save(row, plan.changes));
  } catch (error) {
    const redos = hold.applied.flatMap(([other, target]) => keep(plan, other, target));
    undo();
    for (const redo of redos) attempt(redo);
    throw error;
  } finally {
    turns.saves--;
  }
  return plan;
}

/** How to do again, once the failed plan is taken back, what another did to an entity on top of it. */
function keep(failed: Plan, other: Plan, target: Target): (() => void)[] {
  const { entity, input, value } = target;
  const fields = input.fields.filter(
    (field) => field.kind !== 'version' && given(value, field) !== undefined,
  );
  return [...fields, ...(input.version ? [input.version] : [])].map((field) => {
    const current = stored(entity, field);
    const ours = failed.writes.find(
      (each) => each.target.entity === entity && each.field.property === field.property,
    );
    return () => {
      if (
        replay(other, target, field) ||
        !ours ||
        current === ours.after ||
        stored(entity, field) === current
      )
        return;
      const isList =
        Array.isArray(current) && Array.isArray(ours.after) && field.kind === 'child' && !field.replace;
      entity[field.property] = isList
        ? rebase(stored(entity, field), ours.after as unknown[], current)
        : current;
    };
  });
}

/** Applies one field again. False where that would make entities a second time, or is refused by now. */
function replay({ limits, options, links }: Plan, target: Target, field: Field): boolean {
  if (field.kind === 'version' || (field.kind === 'child' && field.input.reachesEntities)) return false;
  const plan = new Plan(limits, options, links);
  planField(plan, target, field, given(target.value, field));
  if (!plan.issues) write(plan);
  return !plan.issues;
}

/** The restored list, with the additions and removals that turned `ours` into `theirs`. */
function rebase(restored: unknown, ours: readonly unknown[], theirs: readonly unknown[]): unknown[] {
  const [had, has] = [new Set(ours), new Set(theirs)];
  const kept = Array.from((restored ?? []) as unknown[]).filter((child) => has.has(child) || !had.has(child));
  return kept.concat(Array.from(theirs).filter((child) => !had.has(child)));
}
