import { type Data, isPlainData } from '../../model/data.js';
import { checkField, checkLeaf, checkRequired, refuseUnknown } from '../check/check.js';
import { step } from '../check/trail.js';
import { equal, equalScalars } from '../entity/equal.js';
import { mergeJson } from '../entity/json.js';
import { copyLists } from '../entity/properties.js';
import { type Field, fieldNamed } from '../prepare/input.js';
import { planLink } from './links.js';
import type { Plan, Target } from './plan.js';
import { type Site, siteOf } from './plan.js';
import { planList } from './to-many.js';
import { planOne } from './to-one.js';
import { planValues } from './values.js';
import { planVersion } from './versions.js';

const { hasOwnProperty: hasOwn } = Object.prototype;

/** Checks and plans the fields of one object in a single pass. True if anything in or below it changes. */
export function planObject(plan: Plan, target: Target, value: Data): boolean {
  const { input, trail } = target;
  const start = plan.changes.length;
  for (const name in value) {
    if (!hasOwn.call(value, name)) continue;
    const each = value[name];
    if (each === undefined) continue;
    const field = fieldNamed(input, name);
    if (!field) refuseUnknown(plan, input, name, trail);
    else if (field.kind !== 'child' || each === null) {
      if (checkLeaf(plan, field, each, trail)) planLeaf(plan, target, field, each);
    } else if (field.isWritten) planChild(siteOf(plan, target, field), each);
    else checkField(plan, field, each, trail);
  }
  checkRequired(plan, input, value, trail);

  const isChanged = target.isChanged || plan.changes.length > start;
  if (input.version && !target.isNew) planVersion(plan, target, input.version, value, isChanged);
  if (isChanged || target.isNew) plan.touched?.push(target);
  return isChanged;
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
    if (!equalScalars(field, before, value))
      plan.set(target, field, before, copyLists(value, field.list.length));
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
