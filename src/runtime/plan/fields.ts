import { isPlainData } from '../../model/data.js';
import { checkField, checkLeaf, checkRequired, refuseUnknown } from '../check/check.js';
import { step } from '../check/trail.js';
import { equal, equalScalars } from '../entity/equal.js';
import { copyJson, mergeJson } from '../entity/json.js';
import { type Field, fieldNamed } from '../prepare/input.js';
import { planLink } from './links.js';
import type { Plan } from './plan.js';
import { type Site, siteOf } from './plan.js';
import { repeatsOf } from './repeats.js';
import type { Target } from './target.js';
import { planList } from './to-many.js';
import { planOne } from './to-one.js';
import { planValues } from './values.js';
import { planVersion } from './versions.js';

const { hasOwnProperty: hasOwn } = Object.prototype;

/** Checks and plans the fields of one object in a single pass. True if anything in or below it changes. */
export function planObject(plan: Plan, target: Target): boolean {
  const { input, value, trail } = target;
  const start = plan.changes.length;
  for (const name in value) {
    if (!hasOwn.call(value, name)) continue;
    const each = value[name];
    if (each === undefined) continue;
    const field = fieldNamed(input, name);
    if (field) planField(plan, target, field, each);
    else refuseUnknown(plan, input, name, trail);
  }
  checkRequired(plan, input, value, trail);

  const isChanged = target.isChanged || plan.changes.length > start;
  if (input.version && !target.isNew) planVersion(plan, target, input.version, isChanged);
  if (isChanged || target.isNew) plan.touched?.push(target);
  // At once, as the cap on issues is all that bounds the work of rewriting one long list again and again.
  if (plan.relations > 1) repeatsOf(plan)?.refuseDoubleEdits(plan);
  return isChanged;
}

export function planField(plan: Plan, target: Target, field: Field, value: unknown): void {
  if (field.kind !== 'child' || value === null) {
    if (checkLeaf(plan, field, value, target.trail)) planLeaf(plan, target, field, value);
  } else if (field.isWritten) planChild(siteOf(plan, target, field), value);
  else checkField(plan, field, value, target.trail);
}

function planLeaf(plan: Plan, target: Target, field: Field, value: unknown): void {
  if (field.kind === 'remove' && value === true) {
    plan.report(
      'NOT_ALLOWED',
      step(target.trail, field.name),
      'Only an item of a list can be removed this way.',
    );
  }
  if (!field.isWritten) return;
  if (field.kind === 'scalar') {
    const before = plan.read(target, field);
    if (equalScalars(field, before, value)) return;
    if (
      target.isRow &&
      before != null &&
      value !== null &&
      plan.options.adapter?.storesAlike?.(target, field.property, before, value)
    )
      return;
    plan.set(target, field, before, copyJson(value));
  } else if (field.kind === 'json') {
    const before = isPlainData(value) ? plan.readLoaded(target, field) : plan.read(target, field);
    const after = mergeJson(before, value);
    if (!equal(before, after)) plan.set(target, field, before, after);
  } else if (field.kind === 'link') planLink(siteOf(plan, target, field), value);
  else if (field.kind === 'child') planChild(siteOf(plan, target, field), null);
}

function planChild(site: Site, value: unknown): void {
  const { plan, field } = site;
  if (field.input.holdsEntities) plan.relations++;
  if (field.list.length === 0) planOne(site, value);
  else if (field.input.holdsEntities) planList(site, value);
  else planValues(site, value);
}
