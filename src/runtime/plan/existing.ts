import type { Data } from '../../model/data.js';
import { isData, isPlainData } from '../../model/data.js';
import { checkItem } from '../check/check.js';
import { type Item, refuse } from '../check/items.js';
import { step, type Trail, toPath } from '../check/trail.js';
import { accessorOf } from '../entity/accessors.js';
import { givenPart, publicKey } from '../entity/keys.js';
import { sentAs } from '../entity/properties.js';
import {
  allows,
  type Field,
  isOpen,
  type Member,
  mayLeave,
  mayUpdate,
  type OpenMember,
} from '../prepare/input.js';
import { planObject } from './fields.js';
import type { Plan, Site } from './plan.js';
import type { Target } from './target.js';
import { checkVersion } from './versions.js';

/** Whether the key that an item gives, if any, is this entity's. */
export function matchesKey(plan: Plan, target: Target, item: Item): boolean {
  const { key } = target.input;
  for (let index = 0; index < key.length; index++) {
    const part = key[index] as Field;
    const sent = givenPart(part, item.value);
    if (sent !== undefined && !matchesPart(plan, target, item, part, sent)) return false;
  }
  return true;
}

function matchesPart(plan: Plan, target: Target, item: Item, part: Field, sent: string): boolean {
  const { type } = target;
  if (sent === publicKey(plan.readLoaded(target, part), type, part, plan.options)) return true;
  plan.report(
    'KEY_MISMATCH',
    step(item.trail, sentAs(item.value, part).name),
    `This is not the key of the ${type} being patched. A key cannot be changed.`,
  );
  checkItem(plan, item);
  return false;
}

/** Plans an edit of an existing child. Naming one without changing it needs no permission. */
export function updateEntity({ plan, field }: Site, target: Target, { member, trail }: Item): void {
  if (planObject(plan, target) && !mayUpdate(field, member)) refuse(plan, 'changed', member, trail);
}

/** Whether the field lets a member be removed. Reports it if not. */
export function mayRemove({ plan, field }: Site, member: Member, trail: Trail): member is OpenMember {
  if (isOpen(member) && allows(field, member, 'REMOVE')) return true;
  // One issue for the field: one per child would tell how many there are.
  const last = plan.issues?.at(-1);
  if (last?.code !== 'NOT_ALLOWED' || last.path.join() !== toPath(trail).join())
    refuse(plan, 'removed', member, trail);
  return false;
}

/** Plans the removal of a child entity. `item` is the one that asks for it, if one does. */
export function removeEntity(site: Site, member: Member, child: Data, item?: Item): void {
  const { plan, parent } = site;
  const { trail } = item ?? site;
  // Whether it may go for good is only asked if no list receives it.
  const mayMove = plan.moves !== undefined && site.field.list.length > 0 && mayLeave(site.field, member);
  if (!(mayMove && isOpen(member)) && !mayRemove(site, member, trail)) return;
  const target = plan.target(site, item ?? { member, value: {}, trail }, child, 'existing');
  if (item && member.input.version) checkVersion(plan, target, member.input.version);
  plan.lose('remove', parent, trail, member.type, child);
  plan.removed?.push(target);
  plan.moves?.noteRemoval({ site, member, target, change: plan.changes.at(-1), mayMove });
}

/** A getter may hand out copies of its children. Edits of those only count once they are assigned back. */
export function writeBack({ plan, parent, field }: Site, held: unknown): void {
  const { entity, isPlain, isRow, paths, type } = parent;
  const accessor = isPlain || isRow || paths ? undefined : accessorOf(entity, field.property);
  if (!accessor) return;
  const again = plan.read(parent, field);
  const [first, second] = [held, again].map((each) => (Array.isArray(each) ? each.find(isData) : each));
  if (first === second) return;
  if (accessor.set) plan.write(parent, field, again, held);
  else if (isPlainData(first))
    throw new TypeError(
      `"${type}.${field.property}" gives copies and has no setter, so an edit would be lost. Give it a setter.`,
    );
}
