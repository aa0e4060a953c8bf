import type { Data } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { type Item, openItem } from '../check/items.js';
import { ROOT } from '../check/trail.js';
import { givenKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { given } from '../entity/properties.js';
import type { Input } from '../prepare/input.js';
import { build } from './build.js';
import { matchesKey } from './existing.js';
import { fieldWrite } from './field-writes.js';
import { planField, planObject } from './fields.js';
import { Moves } from './moves.js';
import type { Plan } from './plan.js';
import { refuseDoubleEdits } from './repeats.js';
import { overridden, planServerWrites } from './server-writes.js';
import type { Target } from './target.js';

/** Plans a whole input on an entity, or without one a new object. Its issues are left for `finish`. */
export function planRoot(plan: Plan, input: Input, entity: Data | undefined, value: unknown): Plan {
  const opened = openItem(plan, input, value, ROOT);
  if (opened === undefined) return plan;
  const item = plan.options.set === undefined ? opened : overridden(opened, plan.options, entity);
  if (input.reachesMoves) plan.moves = new Moves(plan);
  if (entity === undefined) buildRoot(plan, input, item);
  else planExisting(plan, input, item, entity);
  plan.moves?.settle();
  refuseDoubleEdits(plan);
  return plan;
}

function buildRoot(plan: Plan, input: Input, item: Item): void {
  givenKey(plan, item.member.input, item.value, item.trail);
  plan.root = build(plan, undefined, input, item);
}

function planExisting(plan: Plan, input: Input, item: Item, entity: Data): void {
  const root = plan.target(undefined, item, entity, 'existing');
  plan.root = root;
  if ((input.isUnion && !isSameMember(plan, input, item, entity)) || !matchesKey(plan, root, item)) return;
  if (plan.options.set !== undefined) planServerWrites(plan, root);
  if (input.isOneOf) clearOthers(plan, root);
  planObject(plan, root);
}

/** Whether the entity is the member of a union that the input is for. Reports it if not. */
function isSameMember(plan: Plan, input: Input, item: Item, entity: Data): boolean {
  if (memberOf(input, entity, plan.options) === item.member) return true;
  plan.report(
    'NOT_ALLOWED',
    item.trail,
    `The ${input.type} being patched is no ${item.member.type}, and cannot become one in place.`,
  );
  checkItem(plan, item);
  return false;
}

/** A hand-written `@oneOf` has one field. Below the root it is replaced whole, which a root cannot be. */
function clearOthers(plan: Plan, root: Target): void {
  for (const field of root.input.fields) {
    if (given(root.value, field) !== undefined || plan.read(root, field) == null) continue;
    if (field.isWritten) plan.fieldWrites?.push(fieldWrite(root, field, null));
    planField(plan, root, field, null);
  }
}
