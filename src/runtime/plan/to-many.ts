import type { Data } from '../../model/data.js';
import { notFound } from '../api/messages.js';
import type { PatchOptions } from '../api/options.js';
import { checkItem } from '../check/check.js';
import { type Item, memberKey, openList, readItems } from '../check/items.js';
import { step, type Trail, toPath } from '../check/trail.js';
import { keyText, keyTrail, storedKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { stored } from '../entity/properties.js';
import { sameValues } from '../entity/same-values.js';
import type { ChildField, Input } from '../prepare/input.js';
import { build, createEntity } from './build.js';
import { removeEntity, updateEntity } from './existing.js';
import type { Plan, Target } from './plan.js';
import { asList, type Children, noteOrder, writeList } from './stored-list.js';
import { checkpoint, discard } from './values.js';

/** Plans a field that holds a list of entities. */
export function planList(plan: Plan, parent: Target, field: ChildField, value: unknown): void {
  const trail = step(parent.trail, field.name);
  const list = value ?? [];
  if (!openList(plan, list, trail)) return;
  const before = plan.readLoaded(parent, field);
  const children = asList(parent, field, before);
  const { items, byKey } = readItems(plan, field, list, trail);
  locate(plan, field, children, byKey);

  const start = plan.changes.length;
  const replaces = field.replace || value === null;
  const after = (replaces ? replaceItems : mergeItems)(
    plan,
    parent,
    field,
    children,
    items,
    trail,
    value === null,
  );
  writeList(plan, parent, field, before, value === null ? null : after, plan.changes.length > start);
}

/** Finds the child for each key in one scan, which ends as soon as all are found. */
function locate(
  { options }: Plan,
  { input }: ChildField,
  children: Children,
  byKey: ReadonlyMap<string, Item>,
): void {
  // This loop runs once per loaded child, so the usual kind of key is read without further ado.
  const plainKey = input.key.length === 1 && !options.encodeKey ? input.key[0] : undefined;
  let missing = byKey.size;
  for (let index = 0; missing > 0 && index < children.length; index++) {
    const child = children[index];
    if (child == null) continue;
    const key = plainKey === undefined ? anyKey(input, child, options) : keyText(stored(child, plainKey));
    const item = byKey.get(key as string);
    if (item === undefined || item.index !== -1) continue;
    item.index = index;
    missing--;
  }
}

function anyKey(input: Input, child: Data, options: PatchOptions): string | undefined {
  const member = memberOf(input, child, options);
  const key = member.isEntity && member.input ? storedKey(member.input, child, options) : undefined;
  return key === undefined ? undefined : memberKey(member, key);
}

/** Plans one item. Returns the child that the list has for it afterwards. */
function planItem(
  plan: Plan,
  parent: Target,
  field: ChildField,
  children: Children,
  item: Item,
): Data | undefined {
  const { member, trail, action } = item;
  const child = item.index === -1 ? undefined : (children[item.index] as Data);
  if (action === 'refused' || action === 'remove') {
    checkItem(plan, item);
    if (action === 'refused') return child;
    if (child) removeEntity(plan, parent, field, member, child, trail, item);
    else plan.report('NOT_FOUND', keyTrail(member.input, trail), notFound(member.type));
    return undefined;
  }
  if (child) {
    updateEntity(plan, field, plan.target(parent, field, member.input, child, 'existing', trail), item);
    return child;
  }
  if (member.isEntity) return createEntity(plan, parent, field, item);
  const { entity } = build(plan, parent, field, field.input, item);
  plan.change('create', toPath(trail), member.type, parent, undefined, entity);
  return entity;
}

function mergeItems(
  plan: Plan,
  parent: Target,
  field: ChildField,
  children: Children,
  items: readonly Item[],
): Children {
  let added: Data[] | undefined;
  let removed: Set<number> | undefined;
  for (const item of items) {
    const child = planItem(plan, parent, field, children, item);
    if (child && item.index === -1) {
      added ??= [];
      added.push(child);
    } else if (!child && item.index !== -1) {
      removed ??= new Set();
      removed.add(item.index);
    }
  }
  const kept = removed ? children.filter((_, index) => !removed.has(index)) : children;
  return added ? kept.concat(added) : kept;
}

function replaceItems(
  plan: Plan,
  parent: Target,
  field: ChildField,
  children: Children,
  items: readonly Item[],
  trail: Trail,
  clears: boolean,
): Children {
  const { input } = field;
  const mentioned = new Set(items.map((item) => item.index));
  const after: Data[] = [];
  const indexes: number[] = [];
  // Values among the entities have no key, so the nth one given is held against the nth one stored.
  const values = children
    .flatMap((child, index) => (child && !memberOf(input, child, plan.options).isEntity ? [index] : []))
    .reverse();
  for (const item of items) {
    const undo = item.member.isEntity ? undefined : checkpoint(plan);
    const child = planItem(plan, parent, field, children, item);
    const twin = undo && values.pop();
    const isSame = twin !== undefined && sameValues(input, children[twin], child, plan.options);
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
    if (!child || mentioned.has(index)) continue;
    const member = memberOf(input, child, plan.options);
    // The client cannot name an entity that has no branch, so leaving it out does not mean "remove".
    if (member.isEntity && !member.input && !clears) hidden.push([child, index]);
    else if (!discard(plan, parent, field, child, trail))
      plan.change('remove', toPath(trail), member.type, parent, child, undefined);
  }
  const result = withHidden(after, hidden);
  noteOrder(plan, parent, trail, indexes, children, result);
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
