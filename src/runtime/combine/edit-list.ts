import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { refuse } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { allows, type ChildField, isOpen, type OpenMember } from '../prepare/input.js';
import type { Comparison, Delta } from './comparison.js';
import { create } from './creation.js';
import { nameOnly } from './edit-object.js';
import { wrap } from './entity-reader.js';
import { isSpare } from './groups.js';
import { inOrder } from './list-order.js';

interface Child {
  readonly member: OpenMember;
  readonly object: Data;
  readonly key: string | undefined;
  index: number;
  /** Another child of its list has the same key, so no input can name it. */
  isTwin: boolean;
}

/** The input for a field that holds a list of entities. */
export function editList(
  comparison: Comparison,
  field: ChildField,
  before: unknown,
  after: unknown,
  trail: Trail,
): Delta {
  const { replace } = field;
  const loaded = childrenOf(comparison, field, before, trail);
  const [old, wanted] = inOrder(comparison, field, loaded, childrenOf(comparison, field, after, trail));
  for (const [index, child] of old.entries()) child.index = index;
  const unmatched = indexByKey(old);
  const staying = new Set<Child>();
  // Under REPLACE the children that stay are listed too, but only if the list is sent at all.
  const items: (() => unknown)[] = [];
  let isChanged = (before === null) !== (after === null);
  let isReordered = false;
  let last = -1;

  for (const { member, object, key } of wanted) {
    const at = step(trail, items.length);
    const candidates = unmatched.get(key);
    const match = candidates?.at(-1);
    const pair = match?.member === member ? { member, before: match.object, after: object } : undefined;
    if (key !== undefined && candidates && !match) {
      comparison.report(
        'DUPLICATE_KEY',
        at,
        `An earlier item has the same key. Give each ${member.type} once.`,
      );
      continue;
    }
    if (!match || !pair || (key === undefined && !comparison.isSame(pair))) {
      items.push(() => create(comparison, field, object, at));
      isChanged = true;
      last = Number.POSITIVE_INFINITY;
      continue;
    }
    candidates?.pop();
    staying.add(match);
    isReordered ||= match.index < last;
    last = match.index;
    if (match.isTwin) {
      if (!comparison.isSame(pair)) refuseTwin(comparison, member, trail);
      else if (replace) items.push(() => refuseTwin(comparison, member, trail));
    } else if (key === undefined) {
      if (replace) items.push(() => create(comparison, field, object, at));
    } else {
      const edit = comparison.descend(field, pair, at);
      isChanged ||= edit !== undefined;
      if (edit || replace) items.push(() => edit ?? nameOnly(comparison, pair, at, true));
    }
  }
  if (isReordered && !replace) {
    comparison.report(
      'NOT_ALLOWED',
      trail,
      'This list keeps its order and adds at the end. To reorder it, the input needs mode: REPLACE.',
    );
  }
  for (const child of old) {
    if (staying.has(child)) continue;
    const { member } = child;
    isChanged = true;
    const mayGo = allows(field, member, 'REMOVE') || comparison.movesOut(field, member, child.object);
    if (!mayGo) refuse(comparison, 'removed', member, trail);
    else if (replace || after === null) continue;
    else if (child.key === undefined || !member.input.remove) refuse(comparison, 'removed', member, trail);
    else if (child.isTwin) refuseTwin(comparison, member, trail);
    else items.push(() => removal(comparison, child, trail));
  }
  isChanged ||= isReordered;
  if (!comparison.isWriting || !(isChanged || field.required)) return { value: undefined, isChanged };
  comparison.countNew(items.length, trail);
  return { value: after === null ? null : items.map((item) => item()), isChanged };
}

/** The children of the members that the input has a branch for. */
function childrenOf(comparison: Comparison, field: ChildField, list: unknown, trail: Trail): Child[] {
  const children: Child[] = [];
  for (const each of comparison.list(field, list ?? [], trail)) {
    const member = each == null ? undefined : comparison.member(field.input, each);
    if (!member || !isOpen(member)) continue;
    const object = each as Data;
    children.push({
      member,
      object,
      key: comparison.keyOf(member, object),
      index: -1,
      isTwin: false,
    });
  }
  return children;
}

/** Each key's children from last to first, so that the next to match is on top. */
function indexByKey(children: readonly Child[]): Map<string | undefined, Child[]> {
  const byKey = new Map<string | undefined, Child[]>();
  for (const child of [...children].reverse()) addTo(byKey, child.key, child);
  for (const child of children) child.isTwin = child.key !== undefined && byKey.get(child.key)?.length !== 1;
  return byKey;
}

function refuseTwin(comparison: Comparison, { type }: OpenMember, trail: Trail): void {
  comparison.report(
    'DUPLICATE_KEY',
    trail,
    `"before" holds the key of one ${type} twice, so an input cannot say which is meant. Load each once.`,
  );
}

function removal(comparison: Comparison, { member, object }: Child, trail: Trail): Data {
  const { input } = member;
  const entries = input.fields
    .filter((field) => identifies(field.kind) && !isSpare(field))
    .map((field) => [field.name, comparison.leaf(input, field, comparison.read(object, field), trail)]);
  return wrap(member, { ...Object.fromEntries(entries), _remove: true });
}
