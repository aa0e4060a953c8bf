import { type Data, isData } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { type Item, openItem } from '../check/items.js';
import { givenKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { copyOf } from '../entity/properties.js';
import { isReplaced } from '../prepare/input.js';
import { buildChild, createEntity } from './build.js';
import { matchesKey, updateEntity } from './existing.js';
import { planObject } from './fields.js';
import type { Site } from './plan.js';
import { discard, replaceValues } from './values.js';

/** Plans a field that holds one entity or value. */
export function planOne(site: Site, value: unknown): void {
  const { plan, parent, field, trail } = site;
  const { input } = field;
  const item = value === null ? null : openItem(plan, input, value, trail);
  if (item === undefined) return;
  if (item === null || isReplaced(field, item.member)) {
    replaceValues(site, () => item && buildChild(site, item).entity);
    return;
  }

  const before = plan.readLoaded(parent, field);
  if (before != null && !isData(before)) {
    throw new TypeError(
      `"${parent.type}.${field.property}" should hold a ${input.type} object. Load the object, not its key.`,
    );
  }
  if (before && memberOf(input, before, plan.options) === item.member) patch(site, before, item);
  else if (item.member.isEntity) {
    const key = givenKey(plan, item.member.input, item.value, item.trail);
    if (key === false) {
      checkItem(plan, item);
      return;
    }
    discard(site, before);
    const child = createEntity(site, { ...item, key });
    if (child) plan.write(parent, field, before, child);
  } else {
    discard(site, before);
    plan.set(parent, field, before, buildChild(site, item).entity);
  }
}

function patch(site: Site, before: Data, item: Item): void {
  const { plan, parent, field } = site;
  const { member, trail } = item;
  if (member.isEntity) {
    const target = plan.target(site, member.input, before, 'existing', trail);
    if (matchesKey(plan, target, item)) updateEntity(site, target, item);
    return;
  }
  // A value is merged into a copy that is then assigned, so that an ORM sees the change.
  const copy = plan.target(site, member.input, copyOf(before), 'copy', trail);
  planObject(plan, copy, item.value);
  if (copy.isChanged) plan.set(parent, field, before, copy.entity);
}
