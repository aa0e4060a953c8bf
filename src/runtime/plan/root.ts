import type { Data } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { openItem } from '../check/items.js';
import { ROOT } from '../check/trail.js';
import { givenKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import type { Input } from '../prepare/input.js';
import { build } from './build.js';
import { matchesKey } from './existing.js';
import { planObject } from './fields.js';
import type { Plan, Target } from './plan.js';

/** Plans a whole input on an entity, or without one a new object. Throws if it is refused. */
export function planRoot(plan: Plan, input: Input, entity: Data | undefined, value: unknown): Plan {
  const item = openItem(plan, input, value, ROOT);
  if (item && !entity) {
    givenKey(plan, item.member.input, item.value, item.trail);
    plan.root = build(plan, undefined, input, item);
  } else if (item && entity) {
    plan.root = plan.target(undefined, item.member.input, entity, 'existing', item.trail);
    if (input.isUnion && memberOf(input, entity, plan.options) !== item.member) {
      plan.report(
        'NOT_ALLOWED',
        item.trail,
        `The ${input.type} being patched is no ${item.member.type}, and cannot become one in place.`,
      );
      checkItem(plan, item);
    } else if (matchesKey(plan, plan.root, item)) planObject(plan, plan.root, item.value);
  }
  if (plan.relations > 1) refuseDoubleEdits(plan);
  plan.finish();
  return plan;
}

/** Each edit was planned against the stored entity, so a second one would silently undo the first. */
function refuseDoubleEdits(plan: Plan): void {
  const first = new Map<Data, Target>();
  const reported = new Set<Target>();
  for (const { target } of plan.writes) {
    const other = first.get(target.entity);
    if (!other) first.set(target.entity, target);
    else if (other !== target && !reported.has(target)) {
      reported.add(target);
      plan.report(
        'DUPLICATE_KEY',
        target.trail,
        `Another part of the input changes this same ${target.type}. Change it in one place.`,
      );
    }
  }
}
