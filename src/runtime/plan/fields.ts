import { isPlainData } from '../../model/data.js';
import { checkField, checkJointly, checkLeaf, refuseUnknown } from '../check/check.js';
import { step } from '../check/trail.js';
import { equal, equalScalars } from '../entity/equal.js';
import { copyJson, mergeJson } from '../entity/json.js';
import { type Field, fieldNamed, isPrimitive } from '../prepare/input.js';
import { noteDropped, noteSent } from './field-writes.js';
import { planAsGroup } from './groups.js';
import { planLink } from './links.js';
import type { Plan } from './plan.js';
import { type Site, siteOf } from './plan.js';
import { refuseDoubleEdits } from './repeats.js';
import { storesAlike } from './stores-alike.js';
import type { Target } from './target.js';
import { planList } from './to-many.js';
import { planOne } from './to-one.js';
import { planValues } from './values.js';
import { planVersion } from './versions.js';

/** Checks and plans the fields of one object in a single pass. True if anything in or below it changes. */
export function planObject(plan: Plan, target: Target): boolean {
  const { value } = target;
  const start = plan.changes.length;
  if (plan.fieldWrites !== undefined) noteSent(plan.fieldWrites, target);
  // An inline argument has no prototype and is kept as a hash table, which Object.keys reads faster than for-in.
  if (!(value instanceof Object)) planInline(plan, target);
  else {
    let nth = 0;
    for (const name in value) {
      // biome-ignore lint/suspicious/noPrototypeBuiltins: inside for-in, the engine optimizes this form away.
      if (Object.prototype.hasOwnProperty.call(value, name))
        planEntry(plan, target, name, nth++, value[name]);
    }
  }
  const isEdited = target.isChanged || plan.changes.length > start;
  finishObject(plan, target, isEdited || target.from !== undefined);
  return isEdited;
}

function planInline(plan: Plan, target: Target): void {
  const { value } = target;
  const names = Object.keys(value);
  for (let index = 0; index < names.length; index++) {
    const name = names[index] as string;
    planEntry(plan, target, name, index, value[name]);
  }
}

/** What concerns an object as a whole. */
function finishObject(plan: Plan, target: Target, isChanged: boolean): void {
  const { input, value, trail } = target;
  if (input.hasJointRules === true) checkJointly(plan, input, value, trail);
  if (input.version !== undefined && !target.isNew) planVersion(plan, target, input.version, isChanged);
  if (isChanged || target.isNew) plan.touched?.push(target);
  // At once, as the cap on issues is all that bounds the work of rewriting one long list again and again.
  refuseDoubleEdits(plan);
}

function planEntry(plan: Plan, target: Target, name: string, nth: number, value: unknown): void {
  if (value === undefined) return;
  const field = fieldNamed(target.input, name, nth);
  if (field === undefined) refuseUnknown(plan, target.input, name, target.trail);
  else if (!isPrimitive(field, value)) planField(plan, target, field, value);
  else if (field.kind === 'scalar') planScalar(plan, target, field, value);
}

export function planField(plan: Plan, target: Target, field: Field, value: unknown): void {
  if (field.group && planAsGroup(plan, target, field, field.group)) return;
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
  if (field.kind === 'scalar') planScalar(plan, target, field, value);
  else if (field.kind === 'json') {
    const before = isPlainData(value) ? plan.readLoaded(target, field) : plan.read(target, field);
    const after = mergeJson(before, value);
    if (!equal(before, after)) plan.set(target, field, before, after);
  } else if (field.kind === 'link') planLink(siteOf(plan, target, field), value);
  else if (field.kind === 'child') planChild(siteOf(plan, target, field), null);
}

function planScalar(plan: Plan, target: Target, field: Field, value: unknown): void {
  const before = plan.read(target, field);
  if (equalScalars(field, before, value)) return;
  if (plan.options.adapter !== undefined && storesAlike(plan, target, field.property, before, value)) return;
  plan.set(target, field, before, copyJson(value));
}

function planChild(site: Site, value: unknown): void {
  const { plan, field } = site;
  if (plan.fetched?.has(site) === false) return;
  if (field.input.holdsEntities) plan.relations++;
  if (plan.fieldWrites && !site.parent.isNew) noteDropped(plan.fieldWrites, site, value);
  if (field.list.length === 0) planOne(site, value);
  else if (field.input.holdsEntities) planList(site, value);
  else planValues(site, value);
}
