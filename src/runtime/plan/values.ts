import { isData } from '../../model/data.js';
import { openItem, openList, refuseNullItem } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { memberOf } from '../entity/members.js';
import { stored } from '../entity/properties.js';
import { sameValues } from '../entity/same-values.js';
import { buildChild } from './build.js';
import { removeEntity } from './existing.js';
import type { Plan } from './plan.js';
import { type Site, siteOf } from './plan.js';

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
  if (before !== undefined && sameValues(field, before, after, plan.options)) {
    undo();
    return;
  }
  const wasEntity = discard(site, before);
  if (wasEntity && after === null) plan.write(parent, field, before, after);
  else plan.set(parent, field, before, after);
}

/** Returns how to forget what is planned from here on. */
export function checkpoint({ changes, touched = [] }: Plan): () => void {
  const lengths = [changes.length, touched.length] as const;
  return () => {
    [changes.length, touched.length] = lengths;
  };
}

/** Plans the removal of every entity that goes when `old` does. True if `old` is itself one. */
export function discard(site: Site, old: unknown): boolean {
  const { plan, field, trail } = site;
  if (!field.input.reachesEntities) return false;
  if (Array.isArray(old)) for (const each of old) discard(site, each);
  if (!isData(old)) return false;
  const member = memberOf(field.input, old, plan.options);
  if (member.isEntity) removeEntity(site, member, old);
  else if (member.input) {
    plan.enter(trail);
    const value = plan.target(site, member.input, old, 'copy', trail);
    for (const inner of member.input.fields) {
      if (inner.kind === 'child' && inner.isWritten) discard(siteOf(plan, value, inner), stored(old, inner));
    }
  }
  return member.isEntity;
}
