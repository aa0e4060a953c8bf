import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { PatchError } from '../api/patch-error.js';
import { checkInput } from '../check/check.js';
import { refuse } from '../check/items.js';
import { ROOT, type Trail } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { memberOf } from '../entity/members.js';
import { type ChildField, type Input, isOpen, mayUpdate } from '../prepare/input.js';
import { Comparison, type Pair } from './comparison.js';
import { editObject } from './object-edit.js';
import { findRoutes, type Route } from './routes.js';
import { Glance, survey } from './survey.js';

/** The smallest input that turns `before` into `after`, on all that the input carries. */
export function diff(input: Input, limits: Limits, options: PatchOptions, before: Data, after: Data): Data {
  const member = memberOf(input, before, options);
  if (!isOpen(member) || memberOf(input, after, options) !== member) {
    const message = `${input.name} has no branch that turns the one ${input.type} into the other.`;
    throw new PatchError([{ code: 'NOT_ALLOWED', path: [], message }]);
  }
  // Find the entities that differ, choose one way to each, and write the input along those ways alone.
  const root = { member, before, after };
  const route = findRoutes(survey(root, limits, options), new Glance(limits, options));
  const writer = new InputWriter(limits, options);
  const value = writer.follow(route, root, ROOT, false);
  writer.finish();
  const walk = new Walk(limits);
  checkInput(walk, input, value, ROOT);
  walk.finish();
  return value;
}

/** Meets each entity's children in the order that the survey did, and goes into those on a route. */
class InputWriter extends Comparison {
  private at: { readonly route: Route; turns: number; answers: number } | undefined;

  constructor(limits: Limits, options: PatchOptions) {
    super(limits, options, true);
  }

  follow(route: Route, pair: Pair, trail: Trail, isItem: boolean): Data {
    if (route.problem) this.report('DUPLICATE_KEY', trail, route.problem);
    const outer = this.at;
    this.at = { route, turns: 0, answers: 0 };
    const { value } = editObject(this, pair, trail, isItem);
    this.at = outer;
    return value;
  }

  descend(field: ChildField, pair: Pair, trail: Trail): Data | undefined {
    const route = pair.before === pair.after ? undefined : this.at?.route.next.get(this.at.turns++);
    if (!route) return undefined;
    const value = this.follow(route, pair, trail, field.list.length > 0);
    // A visit that is only there to report something changes nothing.
    const isChanged = route.next.size > 0 || route.visit.changes?.length;
    if (isChanged && !mayUpdate(field, pair.member)) refuse(this, 'changed', pair.member, trail);
    return value;
  }

  isSame({ before, after }: Pair): boolean {
    return before === after || (this.at?.route.visit.answers?.[this.at.answers++] ?? false);
  }
}
