import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { Glance, isSameGraph, type Visit } from './survey.js';

/** The visits that the input goes through, as a tree. */
export interface Route {
  readonly visit: Visit;
  /** By their turn. */
  readonly next: Map<number, Route>;
  /** Why no input can say this, if none can. */
  problem?: string;
}

/** The ways from the root to each change. `apply` takes one edit of an entity, however many fields hold it. */
export function findRoutes(visits: readonly Visit[], glance: Glance): Route {
  const root: Route = { visit: visits[0] as Visit, next: new Map() };
  const routes = new Map([[root.visit, root]]);
  function routeTo(visit: Visit): Route {
    const way: Visit[] = [];
    let at = visit;
    for (; !routes.has(at) && at.parent; at = at.parent) way.push(at);
    let route = routes.get(at) as Route;
    for (const each of way.reverse()) {
      const next: Route = { visit: each, next: new Map() };
      route.next.set(each.turn, next);
      routes.set(each, next);
      route = next;
    }
    return route;
  }

  const places = new Map<Data, Visit[]>();
  for (const visit of visits) if (visit.changes) places.set(visit.before, []);
  for (const visit of visits) places.get(visit.before)?.push(visit);
  for (const all of places.values()) {
    const chosen = all.reduce((best, visit) => (rank(visit) > rank(best) ? visit : best));
    const route = routeTo(chosen);
    for (const other of all) {
      if (other === chosen || agrees(glance, chosen, other)) continue;
      route.problem = `Several fields hold this one ${chosen.member.type}, and no one edit of it fits them all. Change it the same way in each.`;
    }
  }

  const written = new Map<Data, Route[]>();
  for (const route of routes.values()) {
    // A version goes up with any change below it.
    const { changes, member, before } = route.visit;
    if (changes || member.input.version) addTo(written, before, route);
  }
  for (const [, second] of written.values()) {
    if (second)
      second.problem ??= `These changes reach one ${second.visit.member.type} through two fields. Send them in turn.`;
  }
  return root;
}

/** The place that carries most of the changes comes first. */
function rank({ changes, isEditable }: Visit): number {
  if (!changes) return 0;
  // One with no changed field has something to report.
  return (changes.length || Number.MAX_SAFE_INTEGER) + (isEditable ? 0.5 : 0);
}

/** Whether editing an entity at the chosen place makes it what it should be at the other. */
function agrees(glance: Glance, chosen: Visit, other: Visit): boolean {
  const edited = new Set(chosen.changes?.map(({ property }) => property));
  if (other.changes?.some(({ property }) => !edited.has(property))) return false;
  if (other.after === chosen.after) return true;
  // `{ ...entity, name }` leaves the old entity in the references that lead back to it.
  if (!other.changes) for (let at = other.parent; at; at = at.parent) if (at === chosen) return true;
  const outcome = { member: other.member, before: chosen.after, after: other.after };
  // The children that have keys have visits of their own.
  const differing = glance.changesOf(outcome, {
    descend() {},
    isSame: (pair) => isSameGraph(new Glance(glance.limits, glance.options), pair),
  });
  return !differing?.some(({ property }) => edited.has(property));
}
