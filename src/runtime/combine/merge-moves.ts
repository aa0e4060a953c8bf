import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { given } from '../entity/properties.js';
import { allows, type Input, mayUpdate } from '../prepare/input.js';
import { wrap } from './entity-reader.js';
import { type Mention, Mentions } from './mentions.js';
import type { Merger } from './merger.js';

/**
 * Rewrites inputs so that merging them list by list is right although children move: a child is
 * removed only from the list where it started, and edited only in the one where it ends.
 */
export function alignMoves(merger: Merger, input: Input, drafts: readonly Data[]): Data[] {
  const mentions = new Mentions(merger, input, drafts);
  const deletions = new Map<Mention, number>();
  for (const all of mentions.byId.values()) {
    const last = all.at(-1) as Mention;
    if (all.every(({ turn, removes }) => removes || turn < last.turn))
      for (const each of all) deletions.set(each, last.turn);
  }
  const isDropped = (mention: Mention | undefined): boolean =>
    !!mention &&
    ((deletions.get(mention) ?? -1) > mention.turn ||
      mentions.isLeftOut(mention) ||
      isDropped(mention.parent));

  for (const all of mentions.byId.values()) {
    const last = all.at(-1) as Mention;
    if (!mentions.canMove(last)) continue;
    const problem = unnamedMove(mentions, all, isDropped) ?? followChild(mentions, all, isDropped);
    if (problem)
      merger.conflict(last.trail, `This ${last.member.type} ${problem}. Apply the inputs in turn.`);
    else if (all.some(({ sent }) => sent.length === 0)) merger.overwrite(last.trail);
  }
  return mentions.rewritten();
}

type IsDropped = (mention: Mention | undefined) => boolean;

/** Only the entity tells what a removed parent held, or what a list under REPLACE leaves out. */
function unnamedMove(mentions: Mentions, all: readonly Mention[], isDropped: IsDropped): string | undefined {
  const first = all[0] as Mention;
  if (all.some(({ turn, removes }) => removes && turn === first.turn)) return undefined;
  const leavesLater = all.some((each) => each.removes || isDropped(each));
  if (leavesLater && mentions.mayReceive(first, first.turn))
    return 'may come from a list that one input empties, and another takes it away again';
  if (!allows(first.field, first.member, 'UPSERT')) return undefined;
  for (const turn of mentions.sweepingTurns)
    if (turn < first.turn && mentions.mayReceive(first, turn))
      return 'may be deleted by one input and created by another, which together would move it';
  return undefined;
}

/** Joins what the inputs say of one child. Returns why one input cannot say it, if it cannot. */
function followChild(mentions: Mentions, all: readonly Mention[], isDropped: IsDropped): string | undefined {
  if (all.every(({ place }) => place === all[0]?.place)) return undefined;
  const way = wayOf(all);
  if (!way) return 'is named in several lists, and the inputs do not say how it gets from one to the other';
  const { origin, arrival } = way;
  if (!arrival || isDropped(arrival)) {
    // All that is left is to delete it where it started.
    if (!allows(origin.field, origin.member, 'REMOVE'))
      return 'ends up removed, which the list that it started in does not allow';
    if (all.some((each) => each !== origin && each.field.replace)) return UNDER_REPLACE;
    for (const each of all) if (each !== origin) each.sent.length = 0;
    keepFirstVersion(all, [origin]);
    return undefined;
  }
  if (arrival.place === origin.place) return 'leaves a list and comes back, which puts it last';
  const earlier = all.filter((each) => each !== origin && each.turn <= arrival.turn && each !== arrival);
  if (earlier.some(({ field }) => field.replace)) return UNDER_REPLACE;
  if (earlier.some(({ turn, field, member }) => turn < origin.turn && allows(field, member, 'UPSERT')))
    return 'may be created by one input, so there may be nothing to move';
  const edits = earlier.filter(hasEdits);
  const { field, member } = arrival;
  if (
    edits.length > 0 &&
    (field.replace || !mayUpdate(field, member) || edits.some((each) => each.member.input !== member.input))
  )
    return 'is edited on its way, and the list that it ends in does not take those edits';
  if (edits.length > 0 && holdsFormerChild(mentions, arrival)) return 'ends up below one of its own children';
  for (const each of earlier) each.sent.length = 0;
  arrival.sent.unshift(...edits.map(({ value }) => wrap(member, value)));
  keepFirstVersion(all, [origin, arrival, ...edits]);
  return undefined;
}

const UNDER_REPLACE = 'passes through a list under REPLACE';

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

function hasEdits({ removes, member, value }: Mention): boolean {
  return (
    !removes &&
    member.input.fields.some(
      (field) => !identifies(field.kind) && field.kind !== 'remove' && given(value, field) !== undefined,
    )
  );
}

/** Whether a child arrives below an entity that some input takes out of that child. */
function holdsFormerChild(mentions: Mentions, arrival: Mention): boolean {
  const isBelow = (mention: Mention | undefined): boolean =>
    !!mention && (mention.id === arrival.id || isBelow(mention.parent));
  for (let above = arrival.parent; above; above = above.parent)
    if (mentions.byId.get(above.id ?? '')?.some(({ removes, parent }) => removes && isBelow(parent)))
      return true;
  return false;
}

/** The stored child has the version that was given first. */
function keepFirstVersion(all: readonly Mention[], kept: readonly Mention[]): void {
  const versions = all.map(({ member: { input }, value }) => input.version && given(value, input.version));
  const first = versions.find((version) => version != null);
  if (first === undefined) return;
  for (const { member, value } of kept) {
    const { version } = member.input;
    if (version?.isCarried) value[version.name] = first;
  }
}
