import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { isLoadedAs } from '../entity/loaded.js';
import { findMember } from '../entity/members.js';
import { isOpen, mayLeave } from '../prepare/input.js';
import { isBelow } from './move-loops.js';
import type { Departure } from './moves.js';
import { type Plan, type Site, siteOf } from './plan.js';
import type { Target, Write } from './target.js';

/** The loaded children that go along with a removed entity. A move may take any of them out first. */
export function departuresBelow(plan: Plan, removed: Target, opened: Set<Data>): Departure[] {
  if (opened.has(removed.entity)) return [];
  opened.add(removed.entity);
  return removed.input.fields.flatMap((field) => {
    if (field.kind !== 'child' || !field.isWritten || !field.input.holdsEntities) return [];
    const site = siteOf(plan, removed, field);
    if (plan.fetched?.has(site, true) === false) return [];
    return [plan.read(removed, field)].flat().flatMap((child): Departure[] => {
      const member = isLoadedAs(field.input, child)
        ? findMember(field.input, child, plan.options)
        : undefined;
      if (!member?.isEntity || !isOpen(member) || isBelow(removed, child as Data)) return [];
      const target = plan.target(
        site,
        { member, value: {}, trail: removed.trail },
        child as Data,
        'existing',
      );
      return [
        {
          site,
          member,
          target,
          change: undefined,
          mayMove: field.list.length > 0 && mayLeave(field, member),
        },
      ];
    });
  });
}

/** Takes such children out of their lists, so that no ORM deletes them along with their old parent. */
export function takeOut(
  plan: Plan,
  lists: ReadonlyMap<Site, ReadonlySet<Data>>,
  received: ReadonlyMap<Data, Target>,
): void {
  const written = new Map<Data, Write[]>();
  for (const write of lists.size > 0 ? plan.writes : []) addTo(written, write.target.entity, write);
  for (const [{ parent, field }, gone] of lists) {
    // The old parent may have moved as well, and have had that list edited on its way.
    const edited = written
      .get(parent.entity)
      ?.find((write) => write.field.property === field.property)?.after;
    const before = plan.read(parent, field) as Data[];
    const after = Array.from(Array.isArray(edited) ? edited : before).filter((child) => !gone.has(child));
    if (Array.isArray(edited)) Object.assign(edited, after, { length: after.length });
    else plan.write(received.get(parent.entity) ?? parent, field, before, after);
  }
}
