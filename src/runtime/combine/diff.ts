import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { PatchError } from '../api/patch-error.js';
import { checkInput } from '../check/check.js';
import { refuse } from '../check/items.js';
import { ROOT, type Trail } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { keyTrail } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { allows, type ChildField, type Input, isOpen, mayUpdate, type OpenMember } from '../prepare/input.js';
import { Comparison, type Pair } from './comparison.js';
import { editObject } from './edit-object.js';
import { branchTrail } from './entity-reader.js';
import { lostByCopying } from './lost-by-copying.js';
import { receives, releases } from './movable.js';
import { findRoutes, type Route } from './routes.js';
import { Glance, survey } from './survey.js';
import { Transfers } from './transfers.js';

/** The smallest input that turns `before` into `after`, on all that the input carries. */
export function diff(input: Input, limits: Limits, options: PatchOptions, before: Data, after: Data): Data {
  const member = memberOf(input, before, options);
  if (!isOpen(member) || memberOf(input, after, options) !== member) {
    const message = `${input.name} has no branch that turns the one ${input.type} into the other.`;
    throw new PatchError([{ code: 'NOT_ALLOWED', path: [], message }]);
  }
  // Find the entities that differ, choose one way to each, and write the input along those ways alone.
  const root = { member, before, after };
  const writer = new InputWriter(root, limits, options);
  const value = writer.follow(writer.routeFrom(root), root, ROOT, false);
  writer.finish();
  const walk = new Walk(limits);
  checkInput(walk, input, value, ROOT);
  walk.finish();
  return value;
}

/** Meets each entity's children in the order that the survey did, and goes into those on a route. */
class InputWriter extends Comparison {
  private at: { readonly route: Route; turns: number; answers: number } | undefined;

  private found: Transfers | undefined;
  private readonly arrived = new Set<Data>();

  constructor(
    private readonly root: Pair,
    limits: Limits,
    options: PatchOptions,
  ) {
    super(limits, options, true);
  }

  /** Most diffs never ask. */
  private get transfers(): Transfers {
    this.found ??= new Transfers(this.root, this.limits, this.options);
    return this.found;
  }

  routeFrom(pair: Pair): Route {
    const { limits, options } = this;
    return findRoutes(survey(pair, limits, options), new Glance(limits, options));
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
    return route && this.edit(route, field, pair, trail);
  }

  override arrive(field: ChildField, member: OpenMember, after: Data, trail: Trail): Data | undefined {
    if (!receives(field, member) && !allows(field, member, 'UPSERT')) return undefined;
    const origin = this.transfers.originOf(member, after);
    if (!origin) return undefined;
    const pair = { member, before: origin.object, after };
    const at = keyTrail(member.input, branchTrail(member, trail));
    if (!receives(field, member) || !releases(origin.field, origin.member)) {
      const lost =
        member.input.soleKey?.source === 'id' &&
        lostByCopying(this, pair, [field.position, origin.field.position], trail);
      if (!lost) return undefined;
      const message = `This ${member.type} is removed in one place and created in another, which would lose its "${lost}". To move it, allow MOVE.`;
      this.report('DUPLICATE_KEY', at, message);
      return {};
    }
    if (this.arrived.has(pair.before)) {
      this.report('DUPLICATE_KEY', at, `This ${member.type} moves to two lists. Give it once.`);
      return {};
    }
    this.arrived.add(pair.before);
    // The survey does not go into what a list gains.
    return this.edit(this.routeFrom(pair), field, pair, trail);
  }

  override movesOut(field: ChildField, member: OpenMember, before: Data): boolean {
    return releases(field, member) && this.transfers.isReceived(member, before);
  }

  private edit(route: Route, field: ChildField, pair: Pair, trail: Trail): Data {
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
