import { isData } from '../../model/data.js';
import { openItem, openList, refuseNullItem } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { memberOf } from '../entity/members.js';
import { stored } from '../entity/properties.js';
import { sameValues } from '../entity/same-values.js';
import type { ChildField } from '../prepare/input.js';
import { build } from './build.js';
import { removeEntity } from './existing.js';
import type { Plan, Target } from './plan.js';

/** Plans a field that holds a list of values, which is replaced whole. */
export function planValues(plan: Plan, parent: Target, field: ChildField, value: unknown): void {
  function buildLevel(each: unknown, trail: Trail, level: number): unknown {
    if (level === field.list.length) {
      const item = openItem(plan, field.input, each, trail);
      return item && build(plan, parent, field, field.input, item).entity;
    }
    if (!openList(plan, each, trail)) return undefined;
    return Array.from(each, (item, index) => {
      if (item != null) return buildLevel(item, step(trail, index), level + 1);
      if (field.list[level]) refuseNullItem(plan, step(trail, index));
      return null;
    });
  }
  replaceValues(plan, parent, field, () =>
    value === null ? null : buildLevel(value, step(parent.trail, field.name), 0),
  );
}

/** Puts what `make` gives in place of what a field holds, unless the two are equal. */
export function replaceValues(plan: Plan, parent: Target, field: ChildField, make: () => unknown): void {
  const before = field.input.reachesEntities ? plan.readLoaded(parent, field) : plan.read(parent, field);
  const undo = checkpoint(plan);
  const after = make();
  if (before !== undefined && sameValues(field.input, before, after, plan.options)) {
    undo();
    return;
  }
  const wasEntity = discard(plan, parent, field, before, step(parent.trail, field.name));
  if (wasEntity && after === null) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

/** Returns how to forget what is planned from here on. */
export function checkpoint({ changes, touched = [] }: Plan): () => void {
  const lengths = [changes.length, touched.length] as const;
  return () => {
    [changes.length, touched.length] = lengths;
  };
}

/** Plans the removal of every entity that goes when `old` does. True if `old` is itself one. */
export function discard(plan: Plan, parent: Target, field: ChildField, old: unknown, trail: Trail): boolean {
  if (!field.input.reachesEntities) return false;
  if (Array.isArray(old)) for (const each of old) discard(plan, parent, field, each, trail);
  if (!isData(old)) return false;
  const member = memberOf(field.input, old, plan.options);
  if (member.isEntity) removeEntity(plan, parent, field, member, old, trail);
  else if (member.input) {
    plan.enter(trail);
    const value = plan.target(parent, field, member.input, old, 'copy', trail);
    for (const inner of member.input.fields) {
      if (inner.input && inner.isWritten)
        discard(plan, value, inner as ChildField, stored(old, inner), step(trail, inner.name));
    }
  }
  return member.isEntity;
}
