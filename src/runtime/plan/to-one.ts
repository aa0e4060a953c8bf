import type { Data } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { type Item, openItem } from '../check/items.js';
import { givenKey } from '../entity/keys.js';
import { isLoadedAs } from '../entity/loaded.js';
import { memberOf } from '../entity/members.js';
import { isReplaced } from '../prepare/input.js';
import { buildChild, createEntity } from './build.js';
import { matchesKey, updateEntity, writeBack } from './existing.js';
import { mergeValue } from './merge-value.js';
import type { Site } from './plan.js';
import { refuseStandIn } from './refusals.js';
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
  if (before != null && !isLoadedAs(input, before)) refuseStandIn(site, before);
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
  if (!item.member.isEntity) {
    mergeValue(site, before, item);
    return;
  }
  const target = site.plan.target(site, item, before, 'existing');
  const writes = site.plan.writes.length;
  if (matchesKey(site.plan, target, item)) updateEntity(site, target, item);
  if (site.plan.writes.length > writes) writeBack(site, before);
}
