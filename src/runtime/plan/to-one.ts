import { type Data, isData } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { type Item, openItem } from '../check/items.js';
import { step } from '../check/trail.js';
import { givenKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { copyOf } from '../entity/properties.js';
import type { ChildField } from '../prepare/input.js';
import { build, createEntity } from './build.js';
import { matchesKey, updateEntity } from './existing.js';
import { planObject } from './fields.js';
import type { Plan, Target } from './plan.js';
import { discard, replaceValues } from './values.js';

/** Plans a field that holds one entity or value. */
export function planOne(plan: Plan, parent: Target, field: ChildField, value: unknown): void {
  const { input } = field;
  const trail = step(parent.trail, field.name);
  const item = value === null ? null : openItem(plan, input, value, trail);
  if (item === undefined) return;
  if (item === null || (!item.member.isEntity && (item.member.replace ?? field.replace))) {
    replaceValues(plan, parent, field, () => item && build(plan, parent, field, input, item).entity);
    return;
  }

  const before = plan.readLoaded(parent, field);
  if (before != null && !isData(before)) {
    throw new TypeError(
      `"${parent.type}.${field.property}" should hold a ${input.type} object. Load the object, not its key.`,
    );
  }
  if (before && memberOf(input, before, plan.options) === item.member)
    patch(plan, parent, field, before, item);
  else if (item.member.isEntity) {
    const key = givenKey(plan, item.member.input, item.value, item.trail);
    if (key === false) {
      checkItem(plan, item);
      return;
    }
    discard(plan, parent, field, before, trail);
    const child = createEntity(plan, parent, field, { ...item, key });
    if (child) plan.write(parent, field, before, child);
  } else {
    discard(plan, parent, field, before, trail);
    plan.set(parent, field, before, build(plan, parent, field, input, item).entity);
  }
}

function patch(plan: Plan, parent: Target, field: ChildField, before: Data, item: Item): void {
  const { member, trail } = item;
  if (member.isEntity) {
    const target = plan.target(parent, field, member.input, before, 'existing', trail);
    if (matchesKey(plan, target, item)) updateEntity(plan, field, target, item);
    return;
  }
  // A value is merged into a copy that is then assigned, so that an ORM sees the change.
  const copy = plan.target(parent, field, member.input, copyOf(before), 'copy', trail);
  planObject(plan, copy, item.value);
  if (copy.isChanged) plan.set(parent, field, before, copy.entity);
}
