import { isData } from '../../model/data.js';
import { ROOT } from '../check/trail.js';
import { clientForm } from '../entity/client-form.js';
import { plainJson } from '../entity/json.js';
import { keyText } from '../entity/key-text.js';
import { isPromise } from '../entity/loaded.js';
import type { Field, LinkField } from '../prepare/input.js';
import type { EntityReader } from './entity-reader.js';
import { ItemSet } from './item-set.js';

/** How a list of links or scalars differs from what it was. The items are as stored. */
export interface ListMatch {
  readonly removed: readonly unknown[];
  readonly added: readonly unknown[];
  readonly isSame: boolean;
  /** Removing the ones and appending the others gives the new list. */
  readonly isAppended: boolean;
}

/** What a client sends for one item; `undefined` if this field cannot name it. */
export function itemName(reader: EntityReader, field: Field, item: unknown): unknown {
  if (item == null) return field.kind === 'link' || field.list[0] ? undefined : null;
  return field.kind === 'link' ? reader.linkName(field, item) : plainJson(clientForm(field.type, item));
}

/** The items that a field holds, a single link as a list of one; `undefined` if one of them is not loaded. */
export function itemsIn(reader: EntityReader, group: readonly Field[], held: unknown): unknown[] | undefined {
  const field = group[0] as Field;
  if (held === undefined || isPromise(held) || typeof held === 'function') return undefined;
  if (held === null) return [];
  const isList = field.list.length > 0;
  if (isList && !Array.isArray(held) && !(isData(held) && Symbol.iterator in held)) return undefined;
  const items = isList ? reader.list(field, held, ROOT) : [held];
  if (field.kind !== 'link') return items;
  const namings = namingsOf(group);
  const isNamed = (item: unknown): boolean =>
    namings.some((link) => reader.linkName(link, item) !== undefined);
  return items.every((item) => item === null || isNamed(item)) ? items : undefined;
}

export function matchLists(
  reader: EntityReader,
  group: readonly Field[],
  before: readonly unknown[],
  after: readonly unknown[],
): ListMatch {
  const field = group[0] as Field;
  const ids =
    field.kind === 'link'
      ? identifyLinks(reader, namingsOf(group), [...before, ...after])
      : [...before, ...after].map((item) => itemName(reader, field, item) ?? null);
  const [old, next] = [ids.slice(0, before.length), ids.slice(before.length)];
  const [had, has] = [new ItemSet(field, old), new ItemSet(field, next)];
  const isNext = (list: readonly unknown[]): boolean =>
    list.length === next.length && list.every((id, index) => has.areSame(id, next[index]));
  const [gone, gained] = [new ItemSet(field), new ItemSet(field)];
  return {
    removed: before.filter((_, index) => !has.has(old[index]) && gone.add(old[index])),
    added: after.filter((_, index) => !had.has(next[index]) && gained.add(next[index])),
    isSame: isNext(old),
    isAppended: isNext([...old.filter((id) => has.has(id)), ...gained.items]),
  };
}

/** The ways to tell linked entities apart. The key comes last if no field sends it. */
function namingsOf(group: readonly Field[]): LinkField[] {
  const links = group.filter((field) => field.kind === 'link');
  const byKey = { ...(links[0] as LinkField), by: undefined };
  const others = links.filter(({ by }) => by);
  return others.length < links.length ? [byKey, ...others] : [...others, byKey];
}

/** One number for each entity. Of two items, the first name that both have says whether they are one. */
function identifyLinks(
  reader: EntityReader,
  namings: readonly LinkField[],
  items: readonly unknown[],
): number[] {
  const names = items.map((item) => namings.map((link) => keyText(reader.linkName(link, item))));
  const firsts = namings.map(() => new Map<string | undefined, number>());
  return names.map((own, index) => {
    const isOne = (other: number | undefined): boolean => {
      const theirs = other === undefined ? [] : (names[other] ?? []);
      const at = own.findIndex((name, at) => name !== undefined && theirs[at] !== undefined);
      return at !== -1 && own[at] === theirs[at];
    };
    if (items[index] === null) return -1;
    const id = firsts.map((first, at) => first.get(own[at])).find(isOne) ?? index;
    for (const [at, first] of firsts.entries()) if (!first.has(own[at])) first.set(own[at], id);
    return id;
  });
}
