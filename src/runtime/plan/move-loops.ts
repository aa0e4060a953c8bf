import type { Data } from '../../model/data.js';
import { type Item, readItems } from '../check/items.js';
import { step } from '../check/trail.js';
import { tolerantWalk } from '../check/walk.js';
import { storedKey } from '../entity/keys.js';
import { given } from '../entity/properties.js';
import { allows, type OpenMember } from '../prepare/input.js';
import type { Plan, Site } from './plan.js';
import type { Target } from './target.js';

/** What a departure and an arrival must agree on. */
export function moveKey({ input }: OpenMember, key: string | undefined): string {
  return `${input.type} ${input.keyProperties} ${key}`;
}

export function isBelow(target: Target | undefined, entity: Data): boolean {
  for (let at = target; at; at = at.parent) if (at.entity === entity) return true;
  return false;
}

export function refuseLoop(plan: Plan, { member, trail }: Item): void {
  plan.report('INVALID_VALUE', trail, `A ${member.type} cannot be moved below itself.`);
}

/** Refuses an item that nothing left for, if it names an entity above it. True if it does. */
export function refuseMoveBelowItself({ plan, parent, field }: Site, item: Item): boolean {
  const { member, key } = item;
  // Keys may be unique only within a list, and then this is a new child.
  if (allows(field, member, 'UPSERT') && member.input.soleKey?.property !== 'id') return false;
  for (let at: Target | undefined = parent; at; at = at.parent) {
    if (at.type !== member.type || at.isNew || storedKey(member.input, at.entity, plan.options) !== key)
      continue;
    refuseLoop(plan, item);
    return true;
  }
  return false;
}

/** What an item that is removed says of its children is not planned. If that names the item itself, a move was meant. */
export function refuseMoveIntoRemoved(plan: Plan, { input, value, trail }: Target, own: string): void {
  // What else is wrong there has been reported.
  const walk = tolerantWalk(plan.limits);
  const queue: Pick<Target, 'input' | 'value' | 'trail'>[] = [{ input, value, trail }];
  for (const holder of queue) {
    for (const field of holder.input.fields) {
      const list = field.kind === 'child' && field.input.holdsEntities && given(holder.value, field);
      if (field.kind !== 'child' || !Array.isArray(list)) continue;
      for (const item of readItems(walk, field, list, step(holder.trail, field.name)).items) {
        if (
          item.action === 'find' &&
          allows(field, item.member, 'MOVE') &&
          moveKey(item.member, item.key) === own
        )
          refuseLoop(plan, item);
        else queue.push({ input: item.member.input, value: item.value, trail: item.trail });
      }
    }
  }
}
