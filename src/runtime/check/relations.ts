import { givenKey, keyText } from '../entity/keys.js';
import { given } from '../entity/properties.js';
import type { ChildField, Field, Input, LinkField } from '../prepare/input.js';
import { type Item, openItem } from './items.js';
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
    const next = each === undefined ? undefined : visit(field, each, item, state);
    if (next !== undefined && field.kind === 'child' && each !== null)
      visitFields(walk, field.input, each, next, visit);
  }
}

/** The dotted property paths of the relations that a checked input patches into. */
export function findRelations(walk: Walk, input: Input, value: unknown): string[] {
  const paths = new Set<string>();
  visitFields(walk, input, value, { prefix: '', inList: false }, (field, _, item, { prefix, inList }) => {
    // A list item without a key is new, so nothing below it is stored.
    if (
      inList &&
      !(item.member.isEntity && givenKey(walk, item.member.input, item.value, ROOT) !== undefined)
    )
      return undefined;
    const path = prefix + field.property;
    if (field.kind === 'link' || field.input.members.some((member) => member.isEntity)) paths.add(path);
    return field.kind === 'link' || (field.replace && !field.input.holdsEntities)
      ? undefined
      : { prefix: `${path}.`, inList: field.list.length > 0 };
  });
  return [...paths];
}

/** The IDs that a checked input links to, by type. */
export function findLinks(
  walk: Walk,
  input: Input,
  value: unknown,
): Map<string, { key: Field; ids: Set<string> }> {
  const links = new Map<string, { key: Field; ids: Set<string> }>();
  visitFields(walk, input, value, true, (field, each) => {
    if (field.kind === 'child') return field.input.reachesLinks || undefined;
    for (const id of field.list.length > 0 ? ((each as unknown[] | null) ?? []) : [each]) {
      if (id === null) continue;
      const batch = links.get(field.type) ?? { key: field.key, ids: new Set() };
      links.set(field.type, batch);
      batch.ids.add(keyText(id) as string);
    }
    return undefined;
  });
  return links;
}
