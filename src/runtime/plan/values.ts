import { openItem, openList, refuseNullItem } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { isLoadedAs, isPromise } from '../entity/loaded.js';
import { memberOf } from '../entity/members.js';
import { sameValues } from '../entity/same-values.js';
import { isOpen } from '../prepare/input.js';
import { buildChild } from './build.js';
import { mayRemove, removeEntity } from './existing.js';
import type { Plan } from './plan.js';
import { type Site, siteOf } from './plan.js';
import { refuseStandIn } from './refusals.js';
import { storesAlike } from './stores-alike.js';

/** Plans a field that holds a list of values, which is replaced whole. */
export function planValues(site: Site, value: unknown): void {
  const { plan, field } = site;
  function buildLevel(each: unknown, trail: Trail, level: number): unknown {
    if (level === field.list.length) {
      const item = openItem(plan, field.input, each, trail);
      return item && buildChild(site, item).entity;
    }
    if (!openList(plan, each, trail)) return undefined;
    return Array.from(each, (item, index) => {
      if (item != null) return buildLevel(item, step(trail, index), level + 1);
      if (field.list[level]) refuseNullItem(plan, step(trail, index));
      return null;
    });
  }
  replaceValues(site, () => (value === null ? null : buildLevel(value, site.trail, 0)));
}

/** Puts what `make` gives in place of what a field holds, unless the two are equal. */
export function replaceValues(site: Site, make: () => unknown): void {
  const { plan, parent, field } = site;
  const before = field.input.reachesEntities ? plan.readLoaded(parent, field) : plan.read(parent, field);
  const undo = checkpoint(plan);
  const after = make();
  const likeness = plan.options.adapter?.embedsAlike && {
    storesAlike: (path: string, a: unknown, b: unknown) => storesAlike(plan, parent, path, a, b),
  };
  if (before !== undefined && sameValues(field, before, after, plan.options, likeness)) {
    undo();
    return;
  }
  const wasEntity = discard(site, before);
  if (wasEntity && after === null) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

/** Returns how to forget what is planned from here on. */
export function checkpoint(plan: Plan): () => void {
  const lists = (): unknown[][] => [plan.changes, plan.touched ?? [], plan.staging?.steps ?? []];
  const lengths = lists().map(({ length }) => length);
  const made = plan.made?.size ?? 0;
  return () => {
    for (const [index, list] of lists().entries()) list.length = lengths[index] as number;
    if (plan.made && plan.made.size > made) plan.made = new Map([...plan.made].slice(0, made));
  };
}

/** Plans the removal of every entity that goes when `old` does. True if `old` is itself one. */
export function discard(site: Site, old: unknown): boolean {
  const { plan, field, trail } = site;
  if (!field.input.reachesEntities || old == null) return false;
  if (Array.isArray(old)) {
    for (const each of new Set(old)) discard(site, each);
    return false;
  }
  if (!isLoadedAs(field.input, old)) return discardKey(site, old);
  const member = memberOf(field.input, old, plan.options);
  if (member.isEntity) removeEntity(site, member, old);
  else if (isOpen(member)) {
    plan.enter(trail);
    const value = plan.target(site, { member, value: {}, trail }, old, 'live');
    for (const inner of member.input.fields) {
      if (inner.kind === 'child' && inner.isWritten && inner.input.reachesEntities)
        discard(siteOf(plan, value, inner), plan.readLoaded(value, inner));
    }
  }
  return member.isEntity;
}

/** Clearing a reference needs no more than its key, unless a row has to go or the member has to be told. */
function discardKey(site: Site, key: unknown): true {
  const { plan, parent, field, trail } = site;
  const [member] = field.input.members;
  if (!member?.isEntity || field.input.isUnion || field.list.length > 0 || isPromise(key))
    refuseStandIn(site, key);
  if (!mayRemove(site, member, trail)) return true;
  if (plan.storageOf(parent, field.property) === 'relation') refuseStandIn(site, key);
  plan.lose('remove', parent, trail, member.type, key);
  return true;
}
