import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Change } from '../api/change.js';
import { checkItem } from '../check/check.js';
import type { Item } from '../check/items.js';
import { keyTrail, storedKey } from '../entity/keys.js';
import type { OpenMember } from '../prepare/input.js';
import { createEntity } from './build.js';
import { mayRemove, updateEntity } from './existing.js';
import { isBelow, moveKey, refuseLoop, refuseMoveBelowItself, refuseMoveIntoRemoved } from './move-loops.js';
import type { Plan, Site } from './plan.js';
import { refuseUnselectedItems } from './refusals.js';
import { departuresBelow, takeOut } from './rescue.js';
import type { Children } from './stored-list.js';
import type { Target } from './target.js';

/** A child that goes from where it is stored. */
export interface Departure {
  readonly site: Site;
  readonly member: OpenMember;
  readonly target: Target;
  /** Its `remove`. Absent for one that only goes because an entity above it does. */
  readonly change: Change | undefined;
  readonly mayMove: boolean;
}

/** An item with a key that its list does not have, and the object that stands in for its child meanwhile. */
interface Arrival {
  readonly site: Site;
  readonly item: Item;
  readonly standIn: Data;
  readonly change: Change;
}

/**
 * Pairs the children that leave lists with the items that name them in others. Either may come first in the
 * input, and one that moves may free more, so they are paired once the rest is planned.
 */
export class Moves {
  private readonly departures: Departure[] = [];
  private readonly leaving = new Map<string, Departure[]>();
  private readonly waiting = new Map<string, Arrival[]>();
  private readonly ready: string[] = [];
  private readonly arrivals = new Set<Arrival>();
  /** By stand-in, the child. */
  private readonly children = new Map<unknown, Data | undefined>();
  /** By child, where it arrived. */
  private readonly received = new Map<Data, Target>();
  private readonly replaced = new Map<Change, Change | undefined>();
  private readonly opened = new Set<Data>();
  private readonly afterwards: (() => void)[] = [];

  constructor(private readonly plan: Plan) {}

  noteRemoval(departure: Departure): void {
    const { target, member, change, mayMove } = departure;
    const key = storedKey(member.input, target.entity, this.plan.options);
    this.departures.push(departure);
    if (key === undefined) return;
    if (change) refuseMoveIntoRemoved(this.plan, target, moveKey(member, key));
    if (!mayMove) return;
    addTo(this.leaving, moveKey(member, key), departure);
    this.ready.push(moveKey(member, key));
  }

  /** Returns a stand-in for the child of an item. */
  expect(site: Site, item: Item): Data {
    const { plan } = this;
    const standIn = {};
    plan.gain('create', site.parent, item.trail, item.member.type, standIn);
    const arrival = { site, item, standIn, change: plan.changes.at(-1) as Change };
    this.children.set(standIn, undefined);
    this.arrivals.add(arrival);
    addTo(this.waiting, moveKey(item.member, item.key), arrival);
    this.ready.push(moveKey(item.member, item.key));
    return standIn;
  }

  /** False if a list has no stand-ins. Otherwise they are replaced in the end, and `then` is called. */
  fillLater(list: Children, then: () => void): boolean {
    if (!list.some((child) => this.children.has(child))) return false;
    this.afterwards.push(() => {
      for (const [index, child] of list.entries())
        if (this.children.has(child)) (list as unknown[])[index] = this.children.get(child);
      then();
    });
    return true;
  }

  settle(): void {
    const { plan, arrivals, departures } = this;
    let expanded = 0;
    // The set grows while it is read. What no pairing settles is new, or not found.
    for (const arrival of arrivals) {
      this.pair();
      // What has yet to be read may settle it.
      if (plan.fetched?.needs.length) return;
      while (!this.replaced.has(arrival.change) && expanded < departures.length) {
        const { target } = departures[expanded++] as Departure;
        if (!this.received.has(target.entity))
          for (const each of departuresBelow(plan, target, this.opened)) this.noteRemoval(each);
        this.pair();
      }
      if (plan.fetched?.needs.length) return;
      if (this.replaced.has(arrival.change)) continue;
      this.replaced.set(arrival.change, undefined);
      if (!refuseMoveBelowItself(arrival.site, arrival.item))
        this.children.set(arrival.standIn, createEntity(arrival.site, arrival.item));
    }
    if (plan.fetched?.needs.length) return;
    for (const run of this.afterwards) run();
    this.finishDepartures();
    keepOnly(plan.changes, (change) => (this.replaced.has(change) ? this.replaced.get(change) : change));
  }

  private pair(): void {
    for (let key = this.ready.pop(); key !== undefined; key = this.ready.pop()) {
      const leaving = this.leaving.get(key);
      if (!leaving) continue;
      const waiting = this.waiting.get(key) ?? [];
      this.waiting.delete(key);
      for (const arrival of waiting) if (!this.replaced.has(arrival.change)) this.receive(arrival, leaving);
    }
  }

  private receive({ site, item, standIn, change }: Arrival, leaving: readonly Departure[]): void {
    const { plan } = this;
    const { target: from, site: left } = leaving[0] as Departure;
    const { entity: child, type } = from;
    this.replaced.set(change, undefined);
    if (isBelow(site.parent, child)) refuseLoop(plan, item);
    else if (this.received.has(child) || leaving.some(({ target }) => target.entity !== child)) {
      plan.report(
        'DUPLICATE_KEY',
        keyTrail(item.member.input, item.trail),
        `This key is in several of the lists that a ${type} leaves or joins, so it does not say one move.`,
      );
    } else {
      refuseUnselectedItems(left.parent, left.field, 'a move');
      const target = plan.target(site, item, child, 'existing');
      target.from = from;
      this.received.set(child, target);
      this.children.set(standIn, child);
      this.replaced.set(change, {
        ...change,
        op: 'move',
        target: child,
        before: from.parent?.entity,
        after: site.parent.entity,
      });
      updateEntity(site, target, item);
      return;
    }
    checkItem(plan, item);
  }

  private finishDepartures(): void {
    const { plan, received } = this;
    const emptied = new Map<Site, Set<Data>>();
    const moved = new Set<Target>();
    for (const { site, member, target, change } of this.departures) {
      const from = received.get(target.entity)?.from;
      // One that two lists share leaves the first by its move, and the other by a removal.
      const hasMoved =
        from !== undefined &&
        from.parent?.entity === target.parent?.entity &&
        from.property === target.property;
      if (!hasMoved) {
        if (change) mayRemove(site, member, target.trail);
      } else if (change) {
        this.replaced.set(change, undefined);
        moved.add(target);
      } else emptied.set(site, (emptied.get(site) ?? new Set<Data>()).add(target.entity));
    }
    if (plan.removed) keepOnly(plan.removed, (target) => (moved.has(target) ? undefined : target));
    takeOut(plan, emptied, received);
  }
}

function keepOnly<Item>(list: Item[], map: (item: Item) => Item | undefined): void {
  const kept = list.map(map);
  list.length = 0;
  for (const item of kept) if (item) list.push(item);
}
