import { type Data, isData } from '../../model/data.js';
import { keyText, toHex } from '../entity/key-text.js';
import { givenKey } from '../entity/keys.js';
import { given, isSent } from '../entity/properties.js';
import type { ChildField, Input, LinkField } from '../prepare/input.js';
import { namingOf } from './groups.js';
import { type Item, isRemoval, openItem } from './items.js';
import { ROOT } from './trail.js';
import type { Walk } from './walk.js';

/** Calls `visit` for each field that a checked input gives, and goes into its children with what that returns. */
function visitFields<State>(
  walk: Walk,
  input: Input,
  value: unknown,
  state: State,
  visit: (field: ChildField | LinkField, value: unknown, item: Item, state: State) => State | undefined,
): void {
  if (Array.isArray(value)) {
    for (const each of value) if (each != null) visitFields(walk, input, each, state, visit);
    return;
  }
  const item = openItem(walk, input, value, ROOT) as Item;
  for (const field of item.member.input.fields) {
    if (!field.isWritten || (field.kind !== 'child' && field.kind !== 'link')) continue;
    const each = given(item.value, field);
    const next = !isSent(item.value, field) ? undefined : visit(field, each, item, state);
    if (next !== undefined && field.kind === 'child' && each !== null)
      visitFields(walk, field.input, each, next, visit);
  }
}

/** The dotted property paths of the relations that a checked input patches into, or may remove along with a value. */
export function findRelations(walk: Walk, input: Input, value: unknown): string[] {
  const paths = new Set<string>();
  const opened = new Map<Input, Set<string>>();

  /** Adds the relations inside a value. A value type that holds itself is followed once. */
  function addHeld(held: Input, path: string, above: readonly Input[]): void {
    const known = opened.get(held) ?? new Set();
    if (
      !held.reachesEntities ||
      known.has(path) ||
      above.includes(held) ||
      above.length >= walk.limits.maxDepth
    )
      return;
    opened.set(held, known.add(path));
    walk.count(1, ROOT);
    for (const { isEntity, input: value } of held.members) {
      for (const field of isEntity || !value ? [] : value.fields) {
        if (field.kind !== 'child' || !field.isWritten) continue;
        if (hasEntityMember(field.input)) paths.add(`${path}.${field.property}`);
        addHeld(field.input, `${path}.${field.property}`, [...above, held]);
      }
    }
  }

  /** Adds the lists below a removed entity that a child may move out of. A type that holds itself is followed once. */
  function addMovable(removed: Input, path: string, above: readonly Input[]): void {
    if (above.includes(removed) || above.length >= walk.limits.maxDepth) return;
    walk.count(1, ROOT);
    for (const field of removed.members.flatMap((member) => member.input?.fields ?? [])) {
      if (
        field.kind !== 'child' ||
        !field.input.holdsEntities ||
        !(field.allow.MOVE || field.input.reachesMoves)
      )
        continue;
      paths.add(`${path}.${field.property}`);
      addMovable(field.input, `${path}.${field.property}`, [...above, removed]);
    }
  }

  function mayRemoveItems({ input: child, replace }: ChildField, list: unknown): boolean {
    if (replace || !Array.isArray(list)) return true;
    return list.some((each) => {
      const { member, value: item } = openItem(walk, child, each, ROOT) as Item;
      return isRemoval(member.input, item);
    });
  }

  visitFields(walk, input, value, { prefix: '', inList: false }, (field, each, item, { prefix, inList }) => {
    // A list item without a key is new, so nothing below it is stored.
    if (
      inList &&
      !(item.member.isEntity && givenKey(walk, item.member.input, item.value, ROOT) !== undefined)
    )
      return undefined;
    const path = prefix + field.property;
    if (field.kind === 'link' || hasEntityMember(field.input)) paths.add(path);
    if (field.kind === 'link') return undefined;
    if (field.input.reachesMoves && field.list.length > 0 && mayRemoveItems(field, each))
      addMovable(field.input, path, []);
    if (mayDiscardValue(field, each)) addHeld(field.input, path, []);
    return field.replace && !field.input.holdsEntities
      ? undefined
      : { prefix: `${path}.`, inList: field.list.length > 0 };
  });
  return [...paths];
}

function hasEntityMember({ members }: Input): boolean {
  return members.some((member) => member.isEntity);
}

function mayDiscardValue({ input, list, replace }: ChildField, value: unknown): boolean {
  if (value === null || replace) return true;
  // Whatever is sent for a union, another member may be stored.
  return list.length > 0 ? !input.holdsEntities : input.isUnion;
}

/** The IDs, or other values, by which an input names the linked entities of one type. */
export interface LinkBatch {
  readonly field: LinkField;
  readonly ids: Set<string>;
}

/** Whether an input, checked or not, gives a field that is a link or leads to one. Most do not, and need no pass for them. */
export function mayLink(input: Input, value: unknown): boolean {
  return input.reachesLinks && (input.isUnion || !isData(value) || givesLinks(input, value));
}

function givesLinks({ fields }: Input, value: Data): boolean {
  return fields.some(
    (field) =>
      (field.kind === 'link' || (field.kind === 'child' && field.input.reachesLinks)) &&
      given(value, field) !== undefined,
  );
}

/** What a checked input links to, by `namingOf`. What it only removes needs no loading. */
export function findLinks(walk: Walk, input: Input, value: unknown): Map<string, LinkBatch> {
  const links = new Map<string, LinkBatch>();
  visitFields(walk, input, value, true, (field, each) => {
    if (field.kind === 'child') return field.input.reachesLinks || undefined;
    for (const id of field.op === 'REMOVE' ? [] : [each].flat()) {
      if (id === null) continue;
      const batch = links.get(namingOf(field)) ?? { field, ids: new Set<string>() };
      links.set(namingOf(field), batch);
      batch.ids.add(id instanceof Uint8Array ? toHex(id) : (keyText(id) as string));
    }
    return undefined;
  });
  return links;
}
