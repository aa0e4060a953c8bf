import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { ItemIndex } from '../check/item-index.js';
import { type Item, memberKey } from '../check/items.js';
import { keyTrail, storedKey } from '../entity/keys.js';
import { isLoadedAs } from '../entity/loaded.js';
import { memberOf } from '../entity/members.js';
import { stored } from '../entity/properties.js';
import type { Site } from './plan.js';
import { refuseStandIn } from './refusals.js';
import { repeatsOf } from './repeats.js';
import { asList, type Children } from './stored-list.js';

export interface StoredList {
  /** What the field holds, which may be `null`. */
  readonly before: unknown;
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
    list = { before, children: asList(site, before), isScanned: false, index: undefined };
    known?.set(field, list);
  }
  return list;
}

/** Finds the child for each key. The scan goes to the end, as a later child may have the same key. */
export function locate(site: Site, list: StoredList, byKey: ItemIndex): void {
  const { children } = list;
  if (list.isScanned) {
    list.index ??= indexOf(site, children);
    for (const [at, item] of byKey.items.entries())
      for (const index of list.index.get(byKey.keys[at]) ?? []) claim(site, children, item, index);
    return;
  }
  list.isScanned = true;
  for (let index = 0; index < children.length; index++) {
    const child = children[index];
    const key = child == null ? undefined : keyOf(site, child);
    const item = key === undefined ? undefined : byKey.get(key);
    if (item !== undefined) claim(site, children, item, index);
  }
}

function indexOf(site: Site, children: Children): Map<string | undefined, number[]> {
  const index = new Map<string | undefined, number[]>();
  for (const [position, child] of children.entries())
    if (child != null) addTo(index, keyOf(site, child), position);
  return index;
}

function keyOf(site: Site, child: Data): string | undefined {
  const { input } = site.field;
  const { options } = site.plan;
  // This runs once per loaded child. Nothing that stands in for an entity has a key of the usual kinds.
  if (input.soleKey !== undefined && options.encodeKey === undefined) {
    const key = stored(child, input.soleKey);
    if (typeof key === 'string') return key;
    if (typeof key === 'number') return `${key}`;
  }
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
  } else if (child !== children[item.index] && item.action !== 'refused') {
    const { input, type } = item.member;
    item.action = 'refused';
    site.plan.report(
      'DUPLICATE_KEY',
      keyTrail(input, item.trail),
      `Several of the stored ${type} items have this key, so it does not say which is meant.`,
    );
  }
}
