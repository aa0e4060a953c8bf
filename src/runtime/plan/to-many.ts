import type { Data } from '../../model/data.js';
import { notFound } from '../api/messages.js';
import { checkItem } from '../check/check.js';
import { type Item, openList, readItems } from '../check/items.js';
import { keyTrail } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { sameValues } from '../entity/same-values.js';
import { allows } from '../prepare/input.js';
import { buildChild, createEntity } from './build.js';
import { removeEntity, updateEntity, writeBack } from './existing.js';
import { locate, readList } from './locate.js';
import type { Site } from './plan.js';
import { storeOrder } from './positions.js';
import { refuseLossyRewrite } from './refusals.js';
import { type Children, isSameList, noteOrder, writeList } from './stored-list.js';
import { checkpoint, discard } from './values.js';

/** Plans a field that holds a list of entities. */
export function planList(site: Site, value: unknown): void {
  const { plan, field, trail } = site;
  const list = value ?? [];
  if (!openList(plan, list, trail)) return;
  const held = readList(site);
  const { before, children } = held;
  const byKey = readItems(plan, field, list, trail);
  const { items } = byKey;
  locate(site, held, byKey);

  const [start, writes] = [plan.changes.length, plan.writes.length];
  const replaces = field.replace || value === null;
  const after = replaces
    ? replaceItems(site, children, items, value === null)
    : mergeItems(site, children, items);
  const isEdited = plan.writes.length > writes;
  if (site.parent.paths && value !== null) refuseLossyRewrite(site, children, after, isEdited);
  if (plan.moves || field.position) arrange(site, children, after);
  // A list that was loaded in another order than its stored one is left so.
  const isSame =
    after === children || (field.position !== undefined && value !== null && isSameList(after, children));
  if (isSame && isEdited) writeBack(site, before);
  else if (!isSame || before == null)
    writeList(site, before, value === null ? null : after, plan.changes.length > start);
}

/** Puts in the children that move here, once they are known, and then stores the order. */
function arrange(site: Site, children: Children, after: Children): void {
  const { plan, field } = site;
  const order = (): void => field.position && storeOrder(site, field.position, children, after);
  if (!plan.moves?.fillLater(after, order)) order();
}

/** Plans one item. Returns the child that the list has for it afterwards. */
function planItem(site: Site, children: Children, item: Item): Data | undefined {
  const child = item.index === -1 ? undefined : (children[item.index] as Data);
  if (item.action === 'refused' || item.action === 'remove') return planRefusedOrRemoved(site, child, item);
  if (child === undefined) return planArrival(site, item);
  updateEntity(site, site.plan.target(site, item, child, 'existing'), item);
  return child;
}

function planRefusedOrRemoved(site: Site, child: Data | undefined, item: Item): Data | undefined {
  const { member, trail, value } = item;
  checkItem(site.plan, item);
  if (item.action === 'refused') return child;
  if (child) removeEntity(site, member, child, item);
  else site.plan.report('NOT_FOUND', keyTrail(member.input, trail, value), notFound(member.type));
  return undefined;
}

/** Plans an item that names none of the children. */
function planArrival(site: Site, item: Item): Data | undefined {
  const { plan, parent, field } = site;
  const { member, trail } = item;
  if (plan.moves && item.key !== undefined && allows(field, member, 'MOVE'))
    return plan.moves.expect(site, item);
  if (member.isEntity) return createEntity(site, item);
  const { entity } = buildChild(site, item);
  plan.gain('create', parent, trail, member.type, entity);
  return entity;
}

function mergeItems(site: Site, children: Children, items: readonly Item[]): Children {
  let added: Data[] | undefined;
  let removed: Item[] | undefined;
  for (let at = 0; at < items.length; at++) {
    const item = items[at] as Item;
    const child = planItem(site, children, item);
    if (child !== undefined && item.index === -1) {
      added ??= [];
      added.push(child);
    } else if (child === undefined && item.index !== -1) {
      removed ??= [];
      removed.push(item);
    }
  }
  return added === undefined && removed === undefined ? children : edited(children, removed, added);
}

const GONE: Data = {};

function edited(children: Children, removed: readonly Item[] = [], added: readonly Data[] = []): Children {
  // Not filter and concat, which would give an ORM's own kind of array, tied to its document.
  const after = Array.from(children);
  for (const { index, repeats } of removed) {
    after[index] = GONE;
    if (repeats) for (const other of repeats) after[other] = GONE;
  }
  let length = 0;
  for (let index = 0; index < after.length; index++)
    if (after[index] !== GONE) after[length++] = after[index];
  for (const child of added) after[length++] = child;
  if (length < after.length) after.length = length;
  return after;
}

function replaceItems(site: Site, children: Children, items: readonly Item[], clears: boolean): Children {
  const { plan, parent, field, trail } = site;
  const { input } = field;
  const mentioned = new Set(items.map((item) => item.index));
  const settled = new Set(items.map((item) => children[item.index]));
  const after: Data[] = [];
  const indexes: number[] = [];
  // Values among the entities have no key, so the nth one given is held against the nth one stored.
  const values = children
    .flatMap((child, index) => (child && !memberOf(input, child, plan.options).isEntity ? [index] : []))
    .reverse();
  for (const item of items) {
    const undo = item.member.isEntity ? undefined : checkpoint(plan);
    const child = planItem(site, children, item);
    const twin = undo && values.pop();
    const isSame = twin !== undefined && sameValues(field, children[twin], child, plan.options);
    if (isSame) {
      undo?.();
      mentioned.add(twin);
    }
    if (!child) continue;
    after.push(isSame ? (children[twin] as Data) : child);
    indexes.push(isSame ? twin : item.index);
  }
  const hidden: [Data, number][] = [];
  for (const [index, child] of children.entries()) {
    if (!child || mentioned.has(index) || settled.has(child)) continue;
    const member = memberOf(input, child, plan.options);
    if (member.isEntity) settled.add(child);
    // The client cannot name an entity that has no branch, so leaving it out does not mean "remove".
    if (member.isEntity && !member.input && !clears) hidden.push([child, index]);
    else if (!discard(site, child)) plan.lose('remove', parent, trail, member.type, child);
  }
  const result = withHidden(after, hidden);
  noteOrder(site, indexes, children, result);
  return result;
}

/** Puts children back at the positions that they had, as far as the list reaches. */
function withHidden(shown: readonly Data[], hidden: readonly [Data, number][]): Data[] {
  const result: Data[] = [];
  let next = 0;
  for (const [child, index] of hidden) {
    while (result.length < index && next < shown.length) result.push(shown[next++] as Data);
    result.push(child);
  }
  return result.concat(shown.slice(next));
}
