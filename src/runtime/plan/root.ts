import type { Data } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { openItem } from '../check/items.js';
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
import { repeatsOf } from './repeats.js';
import { overridden, planServerWrites } from './server-writes.js';
import type { Target } from './target.js';

/** Plans a whole input on an entity, or without one a new object. Its issues are left for `finish`. */
export function planRoot(plan: Plan, input: Input, entity: Data | undefined, value: unknown): Plan {
  const { set } = plan.options;
  const opened = openItem(plan, input, value, ROOT);
  const item = opened && set ? overridden(opened, plan.options, entity) : opened;
  if (input.reachesMoves) plan.moves = new Moves(plan);
  if (item && !entity) {
    givenKey(plan, item.member.input, item.value, item.trail);
    plan.root = build(plan, undefined, input, item);
  } else if (item && entity) {
    plan.root = plan.target(undefined, item, entity, 'existing');
    if (input.isUnion && memberOf(input, entity, plan.options) !== item.member) {
      plan.report(
        'NOT_ALLOWED',
        item.trail,
        `The ${input.type} being patched is no ${item.member.type}, and cannot become one in place.`,
      );
      checkItem(plan, item);
    } else if (matchesKey(plan, plan.root, item)) {
      if (set) planServerWrites(plan, plan.root);
      if (input.isOneOf) clearOthers(plan, plan.root);
      planObject(plan, plan.root);
    }
  }
  plan.moves?.settle();
  repeatsOf(plan)?.refuseDoubleEdits(plan);
  return plan;
}

/** A hand-written `@oneOf` has one field. Below the root it is replaced whole, which a root cannot be. */
function clearOthers(plan: Plan, root: Target): void {
  for (const field of root.input.fields) {
    if (given(root.value, field) !== undefined || plan.read(root, field) == null) continue;
    if (field.isWritten) plan.fieldWrites?.push(fieldWrite(root, field, null));
    planField(plan, root, field, null);
  }
}
