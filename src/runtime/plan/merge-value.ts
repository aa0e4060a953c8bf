import type { Data } from '../../model/data.js';
import type { Item } from '../check/items.js';
import { copyOf } from '../entity/copy.js';
import { isLoadedAs } from '../entity/loaded.js';
import { findMember } from '../entity/members.js';
import { plainOf } from '../entity/plain-of.js';
import type { ChildField } from '../prepare/input.js';
import { planObject } from './fields.js';
import type { Plan, Site } from './plan.js';
import type { Write } from './target.js';

/** Merges into a copy that is then assigned, so that an ORM sees the change. What cannot be copied is written in place. */
export function mergeValue(site: Site, before: Data, item: Item): void {
  const { plan, parent, field } = site;
  const copy = copyOf(before, item.member.input);
  // Two fields may hold this same value.
  if (!copy) plan.relations++;
  const start = plan.writes.length;
  const target = plan.target(site, item, copy ?? before, copy ? 'copy' : 'live');
  planObject(plan, target);
  if (!target.isChanged) return;

  const inPlace = plan.writes.slice(start).filter((write) => write.target.state === 'live');
  // Mongoose knows of the writes to its own parts, and would store one that is assigned whole.
  if (!copy && parent.paths) parent.isChanged = true;
  // A getter may build the value anew on each read, and an undo needs one that was not written to.
  else plan.write(parent, field, copy ? before : plan.read(parent, field), target.entity);
  const after = inPlace.length > 0 ? picture(plan, field, target.entity, inPlace, 0) : target.entity;
  if (parent.state === 'existing')
    plan.alter(
      'set',
      parent,
      field,
      inPlace.length > 0 ? picture(plan, field, before, [], 0) : before,
      after,
    );
  else if (parent.isNew && inPlace.length > 0) plan.staged().cover(parent.entity, field.property, after);
}

/** A value as plain data, with some writes done, since one object cannot show both its old state and its new. */
function picture(
  plan: Plan,
  field: ChildField,
  value: unknown,
  writes: readonly Write[],
  depth: number,
): unknown {
  if (Array.isArray(value)) return Array.from(value, (each) => picture(plan, field, each, writes, depth));
  if (!isLoadedAs(field.input, value) || depth >= plan.limits.maxDepth) return value;
  const member = findMember(field.input, value, plan.options);
  if (!member?.input || member.isEntity) return value;
  const plain = plainOf(value, member.input);
  for (const write of writes) if (write.target.entity === value) plain[write.field.property] = write.after;
  for (const inner of member.input.fields) {
    if (inner.kind === 'child' && plain[inner.property] != null)
      plain[inner.property] = picture(plan, inner, plain[inner.property], writes, depth + 1);
  }
  return plain;
}
