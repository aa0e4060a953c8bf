import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { given, sentAs } from '../entity/properties.js';
import { allows, type Field, type Input, mayUpdate } from '../prepare/input.js';
import { wrap } from './entity-reader.js';
import { fitsInput } from './fits-input.js';
import { type Mention, Mentions } from './mentions.js';
import type { Merger } from './merger.js';

/** Why one input cannot say what becomes of a child, as words that follow its type. */
type Problem = string | undefined;

/**
 * Rewrites inputs so that merging them list by list is right although children move: a child is
 * removed only from the list where it started, and edited only in the one where it ends.
 */
export function alignMoves(merger: Merger, input: Input, drafts: readonly Data[]): Data[] {
  const mentions = new Mentions(merger, input, drafts);
  for (const all of mentions.byId.values()) {
    const last = all.at(-1) as Mention;
    const { type } = last.member;
    if (!mentions.movable.types.has(type)) continue;
    const follow = all.every(({ field, removes }) => field.replace && !removes)
      ? followReplaced
      : followRemovals;
    const problem = findHiddenMove(mentions, all) ?? follow(mentions, all);
    if (problem) merger.conflict(last.trail, `This ${type} ${problem}. Apply the inputs in turn.`);
    else if (all.some(({ sent }) => sent.length === 0)) merger.overwrite(last.trail);
  }
  merger.finish();
  return mentions.rewritten();
}

/** Only the entity tells what a removed parent held, or what a list under REPLACE leaves out. */
function findHiddenMove(mentions: Mentions, all: readonly Mention[]): Problem {
  const first = all[0] as Mention;
  if (all.some(({ turn, removes }) => removes && turn === first.turn)) return undefined;
  const needsOrigin =
    all.some(({ removes }) => removes) ||
    (mentions.isGone(first) && mentions.movable.undeletable.has(first.member.type));
  if (needsOrigin && mentions.mayReceive(first, first.turn))
    return 'may come from a list that one input empties, and another takes it away again';
  if (!mayCreate(first)) return undefined;
  for (const turn of mentions.sweepingTurns)
    if (turn < first.turn && mentions.mayReceive(first, turn))
      return 'may be deleted by one input and created by another, which together would move it';
  return undefined;
}

const NO_WAY = 'is named in several lists, and the inputs do not say how it gets from one to the other';
const MAY_BE_NEW = 'may be created by one input, so there may be nothing to move';

/** Under REPLACE the last lists say where a child ends, wherever it started. */
function followReplaced(mentions: Mentions, all: readonly Mention[]): Problem {
  const last = all.at(-1) as Mention;
  if (all.every(({ place }) => place === last.place)) {
    for (const each of all) each.isArrival = !mayCreate(each) && mentions.mayReceive(each, each.turn);
    return undefined;
  }
  if (all.some(mayCreate)) return MAY_BE_NEW;
  const earlier = all.slice(0, -1);
  const leaves = (each: Mention, index: number): boolean => {
    const next = all[index + 1] as Mention;
    return next.turn > each.turn && (next.place === each.place || mentions.isLeftOut(each));
  };
  if (!earlier.every(leaves)) return NO_WAY;
  last.isArrival = true;
  return carry(earlier, last);
}

function followRemovals(mentions: Mentions, all: readonly Mention[]): Problem {
  if (all.every(({ place }) => place === all[0]?.place)) return undefined;
  const way = wayOf(all);
  if (!way) return NO_WAY;
  const { origin, arrival } = way;
  const others = all.filter((each) => each !== origin);
  if (others.some((each) => each.turn < origin.turn && mayCreate(each))) return MAY_BE_NEW;
  const earlier = others.filter((each) => each !== arrival && (!arrival || each.turn <= arrival.turn));
  if (earlier.some(({ field }) => field.replace)) return NO_WAY;
  keepFirstVersion(all, origin);
  if (!arrival || mentions.isGone(arrival)) {
    // All that is left is to delete it where it started.
    for (const each of others) each.sent.length = 0;
    return allows(origin.field, origin.member, 'REMOVE')
      ? undefined
      : 'ends up removed, which the list that it started in does not allow';
  }
  if (arrival.place === origin.place) return 'leaves a list and comes back, which puts it last';
  arrival.isArrival = arrival.field.replace;
  return carry(earlier, arrival);
}

/** Puts the edits of a child on its way into the item with which it arrives. */
function carry(earlier: readonly Mention[], arrival: Mention): Problem {
  const { field, member } = arrival;
  const edits = earlier.filter((each) => editsOf(each).length > 0);
  const fit = (each: Mention): boolean =>
    [...each.member.input.key, ...editsOf(each)].every((edit) => fitsInput(edit, member.input));
  if (edits.length > 0 && !(mayUpdate(field, member) && edits.every(fit)))
    return 'is edited on its way, and the list that it ends in does not take those edits';
  for (const each of earlier) each.sent.length = 0;
  for (const each of [...edits, arrival]) keepFirstVersion(arrival.all, each);
  arrival.sent.unshift(...edits.map((each) => wrap(member, each.value)));
  return undefined;
}

function mayCreate({ field, member }: Mention): boolean {
  return allows(field, member, 'UPSERT');
}

/** The first removal of a child, and its last arrival if it has not been removed since. */
function wayOf(all: readonly Mention[]): { origin: Mention; arrival: Mention | undefined } | undefined {
  // Within one input, a child leaves before it arrives.
  const events = all.toSorted((a, b) => a.turn - b.turn || Number(b.removes) - Number(a.removes));
  let arrival: Mention | undefined;
  for (const [index, event] of events.entries()) {
    const previous = events[index - 1];
    if (event.removes) arrival = undefined;
    if (!previous) continue;
    if (previous.removes ? event.removes || event.turn > previous.turn : event.place !== previous.place)
      return undefined;
    if (previous.removes) arrival = event;
  }
  const origin = events.find(({ removes }) => removes);
  return origin && { origin, arrival };
}

function editsOf({ removes, member, value }: Mention): Field[] {
  const isEdit = (field: Field): boolean =>
    !identifies(field.kind) && field.kind !== 'remove' && given(value, field) !== undefined;
  return removes ? [] : member.input.fields.filter(isEdit);
}

/** The stored child has the version that was given first. */
function keepFirstVersion(all: readonly Mention[], kept: Mention): void {
  const versions = all.map(
    ({ member: { input }, value }) => input.version && given(value, sentAs(value, input.version)),
  );
  const first = versions.find((version) => version != null);
  const { version } = kept.member.input;
  if (first !== undefined && version?.isCarried) kept.value[sentAs(kept.value, version).name] = first;
}
