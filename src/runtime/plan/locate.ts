import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { ItemIndex } from '../check/item-index.js';
import { type Item, memberKey } from '../check/items.js';
import { keyTrail, storedKey } from '../entity/keys.js';
import { isLoadedAs } from '../entity/loaded.js';
import { memberOf } from '../entity/members.js';
import { inStoredOrder } from '../entity/order.js';
import { readProperty } from '../entity/properties.js';
import type { Field } from '../prepare/input.js';
import type { Site } from './plan.js';
import { readPosition } from './positions.js';
import { refuseStandIn } from './refusals.js';
import { repeatsOf } from './repeats.js';
import { asList, type Children } from './stored-list.js';

export interface StoredList {
  /** What the field holds, which may be `null`. */
  readonly before: unknown;
  /** In their stored order. */
  readonly children: Children;
  isScanned: boolean;
  /** The positions of each key. */
  index: Map<string | undefined, number[]> | undefined;
}

/** Reads a list of entities once, however many items lead back to its holder. */
export function readList(site: Site): StoredList {
  const { plan, parent, field } = site;
  const known = parent.isNew ? undefined : repeatsOf(plan)?.listsOf(parent.entity);
  let list = known?.get(field);
  if (!list) {
    const before = plan.readLoaded(parent, field);
    const children = field.position
      ? inOrder(site, field.position, asList(site, before))
      : asList(site, before);
    list = { before, children, isScanned: false, index: undefined };
    known?.set(field, list);
  }
  return list;
}

function inOrder({ plan }: Site, position: Field, children: Children): Children {
  return inStoredOrder(children, (child) => readPosition(plan, position, child));
}

/** Finds the child for each key. The scan goes to the end, as a later child may have the same key. */
export function locate(site: Site, list: StoredList, byKey: ItemIndex): void {
  const { children } = list;
  if (list.isScanned) {
    lookUp(site, list, byKey);
    return;
  }
  list.isScanned = true;
  const plainKey = plainKeyOf(site);
  for (let index = 0; index < children.length; index++) {
    const child = children[index];
    if (child === null || child === undefined) continue;
    const key = keyOf(site, plainKey, child);
    const item = key === undefined ? undefined : byKey.get(key);
    if (item !== undefined) claim(site, children, item, index);
  }
}

function lookUp(site: Site, list: StoredList, byKey: ItemIndex): void {
  const { children } = list;
  if (!list.index) {
    list.index = new Map();
    for (const [index, child] of children.entries())
      if (child != null) addTo(list.index, keyOf(site, plainKeyOf(site), child), index);
  }
  for (const item of byKey.items) {
    if (item.label === undefined) continue;
    for (const index of list.index.get(item.label) ?? []) claim(site, children, item, index);
  }
}

/** The property of the key, where that is one field that clients see as it is stored. */
function plainKeyOf({ plan, field }: Site): string | undefined {
  return plan.options.encodeKey ? undefined : field.input.soleKey?.property;
}

function keyOf(site: Site, plainKey: string | undefined, child: Data): string | undefined {
  // This runs once per loaded child. No key or promise has a key of the usual kinds itself.
  const key = plainKey === undefined ? undefined : readProperty(child, plainKey);
  return typeof key === 'string' ? key : typeof key === 'number' ? `${key}` : anyKeyOf(site, child);
}

function anyKeyOf(site: Site, child: Data): string | undefined {
  const { input } = site.field;
  const { options } = site.plan;
  if (!isLoadedAs(input, child)) refuseStandIn(site, child);
  const member = memberOf(input, child, options);
  const key = member.isEntity && member.input ? storedKey(member.input, child, options) : undefined;
  return key === undefined ? undefined : memberKey(member, key);
}

function claim(site: Site, children: Children, item: Item, index: number): void {
  const child = children[index];
  if (item.index === -1) {
    if (!isLoadedAs(site.field.input, child)) refuseStandIn(site, child);
    item.index = index;
  } else if (child === children[item.index]) {
    item.repeats ??= [];
    item.repeats.push(index);
  } else if (item.action !== 'refused') refuseAmbiguous(site, item);
}

function refuseAmbiguous({ plan }: Site, item: Item): void {
  const { input, type } = item.member;
  item.action = 'refused';
  plan.report(
    'DUPLICATE_KEY',
    keyTrail(input, item.trail),
    `Several of the stored ${type} items have this key, so it does not say which is meant.`,
  );
}
