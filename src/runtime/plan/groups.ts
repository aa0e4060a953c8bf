import { checkField, checkLeaf } from '../check/check.js';
import { itemsOf } from '../check/groups.js';
import { equalScalars } from '../entity/equal.js';
import { copyJson } from '../entity/json.js';
import { given, isSent } from '../entity/properties.js';
import { ScalarSet } from '../entity/scalar-set.js';
import type { Field, LinkField } from '../prepare/input.js';
import { planLinks } from './links.js';
import { type Plan, siteOf } from './plan.js';
import { asList } from './stored-list.js';
import type { Target } from './target.js';

/** Plans all that a group's fields say of one list, at the first of them that is sent. False if `field` simply sets. */
export function planAsGroup(plan: Plan, target: Target, field: Field, group: readonly Field[]): boolean {
  const { value, trail } = target;
  const sent = group.filter((each) => isSent(value, each));
  const [first] = sent;
  if (field.op === 'SET' && sent.every(({ op }) => op === 'SET')) {
    // A second one is refused anyway, and planning both would count as two edits.
    if (first && field !== first) checkField(plan, field, given(value, field), trail);
    return first !== undefined && field !== first;
  }
  if (!sent.includes(field)) checkLeaf(plan, field, null, trail);
  if (field !== first || sent.filter((each) => !checkLeaf(plan, each, given(value, each), trail)).length > 0)
    return true;
  if (field.kind === 'link') planLinks(siteOf(plan, target, field), sent as LinkField[]);
  else planScalars(plan, target, sent as [Field, ...Field[]]);
  return true;
}

function planScalars(plan: Plan, target: Target, sent: readonly [Field, ...Field[]]): void {
  const { value } = target;
  const [field] = sent;
  const set = sent.find(({ op }) => op === 'SET');
  const before = set ? plan.read(target, field) : plan.readLoaded(target, field);
  const start = set ? given(value, set) : before;
  const itemsBy = (op: Field['op']): unknown[] =>
    sent.flatMap((each) => (each.op === op ? itemsOf(value, each) : []));

  const removed = new ScalarSet(field, itemsBy('REMOVE'));
  const after: unknown[] = Array.from(asList(siteOf(plan, target, field), start)).filter(
    (item) => !removed.has(item),
  );
  const present = new ScalarSet(field, after);
  for (const item of itemsBy('ADD')) if (present.add(item)) after.push(item);
  const result = start === null && after.length === 0 ? null : copyJson(after);
  if (!equalScalars(field, before, result)) plan.set(target, field, before, result);
}
