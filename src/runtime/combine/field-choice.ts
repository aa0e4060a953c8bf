import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { step, type Trail } from '../check/trail.js';
import { type Field, isOpen } from '../prepare/input.js';
import { type Comparison, notLoaded, type Pair } from './comparison.js';
import { hasMorePages, isPage } from './connections.js';
import { createsMissing, settersOf } from './groups.js';
import { itemName, itemsIn, type ListMatch, matchLists } from './list-match.js';

/** Whether it takes a look at the values to know which field of the input can write them. */
export function hasChoice(field: Field): boolean {
  if (!field.isWritten || identifies(field.kind)) return false;
  return field.group !== undefined || (field.kind === 'link' && field.by !== undefined);
}

/**
 * Chooses among the fields of one source, when it meets the first. It gives the field to set, if any,
 * or 'sent' once it has put what to add and remove into `result`.
 */
export function choose(
  comparison: Comparison,
  field: Field,
  pair: Pair,
  trail: Trail,
  result: Data,
  isRepeat: boolean,
): Field | 'sent' | undefined {
  const group = openGroup(field, result);
  if (!group) return undefined;
  const { before, after } = pair;
  const setters = settersOf(group);
  const needed = setters.find(({ required }) => required);
  if (isRepeat || before === after) return needed;
  const leaves = group.filter(({ kind }) => kind !== 'child');
  const first = leaves[0];
  const editor = setters.find(({ kind }) => kind === 'child');
  if (!first || (first.kind !== 'link' && setters.length === group.length))
    return needed ?? setterFor(comparison, setters, after) ?? setters[0];

  const at = step(trail, field.name);
  const [old, next] = [comparison.held(before, first), comparison.held(after, first)];
  const [had, has] = [itemsIn(comparison, leaves, old), itemsIn(comparison, leaves, next)];
  if (!has) return needed ?? editor;
  const match = had && matchLists(comparison, leaves, had, has);
  if (match?.isSame && (old === null) === (next === null)) return needed ?? editor;
  // Links say nothing of edits to the entities that stay.
  if (editor && editsChildren(comparison, editor, pair, leaves)) return editor;

  const steps = !needed && match && next !== null && stepsFor(comparison, leaves, match);
  if (steps) {
    if (match.removed.length > 0) checkPages(comparison, first, pair, at, false);
    Object.assign(result, steps);
    return 'sent';
  }
  const setter =
    setterFor(
      comparison,
      setters.filter((each) => each !== editor),
      after,
    ) ?? editor;
  if (setter) return setter;
  if (!had && setters.length === 0) notLoaded(field, at);
  refuseChange(
    comparison,
    field,
    at,
    next === null ? 'clear' : match?.isAppended === false ? 'reorder' : 'name',
  );
  return undefined;
}

/** The same, for a new object, whose lists start empty. */
export function chooseForNew(
  comparison: Comparison,
  field: Field,
  object: Data,
  trail: Trail,
  result: Data,
): Field | undefined {
  const group = openGroup(field, result);
  if (!group) return undefined;
  const setters = settersOf(group);
  const setter = setterFor(comparison, setters, object);
  if (setter) return setter;
  const leaves = group.filter(({ kind }) => kind !== 'child');
  const held = comparison.held(object, field);
  const items = leaves.length > 0 && held !== null && itemsIn(comparison, leaves, held);
  if (!items) return held === null ? undefined : setters[0];
  if (items.length === 0) return undefined;
  const match = matchLists(comparison, leaves, [], items);
  const steps = stepsFor(comparison, leaves, match);
  if (steps) Object.assign(result, steps);
  else refuseChange(comparison, field, step(trail, field.name), match.isAppended ? 'name' : 'reorder');
  return undefined;
}

/** Refuses to take a page of a connection for all of it. `isSet` says that the list is sent whole. */
export function checkPages(
  comparison: Comparison,
  field: Field,
  pair: Pair,
  trail: Trail,
  isSet: boolean,
): void {
  const [old, next] = [comparison.connection(pair.before, field), comparison.connection(pair.after, field)];
  const isUnknown = isPage(old) || (old === undefined && isPage(next));
  // An edited copy of a whole list has a stale `totalCount`, but never gains a next page.
  if (isUnknown ? !isSet : !hasMorePages(next)) return;
  comparison.report(
    'NOT_ALLOWED',
    trail,
    `This may be only a page of "${field.source}", and sending it would drop the rest. Fetch it all, with pageInfo { hasNextPage } or totalCount.`,
  );
}

/** The fields of a source, if this is the first of them. Required ADD and REMOVE fields start empty. */
function openGroup(field: Field, result: Data): readonly Field[] | undefined {
  const group = field.group ?? [field];
  if (group[0] !== field) return undefined;
  for (const { name, op, required } of group) if (required && op !== 'SET') result[name] = [];
  return group;
}

/** The first field that can say what an object holds. What has no key yet needs one that can make it. */
function setterFor(comparison: Comparison, setters: readonly Field[], object: Data): Field | undefined {
  const able = setters.filter((field) => {
    const value = comparison.read(object, field);
    return value === null ? !field.refusesNull : value !== undefined;
  });
  const maker = able.find(createsMissing);
  return maker && [comparison.read(object, maker)].flat().some((item) => isUnsaved(comparison, maker, item))
    ? maker
    : able[0];
}

function isUnsaved(comparison: Comparison, field: Field, item: unknown): boolean {
  return (
    field.kind === 'link' &&
    item != null &&
    comparison.linkName({ ...field, by: undefined }, item) === undefined
  );
}

function editsChildren(comparison: Comparison, editor: Field, pair: Pair, links: readonly Field[]): boolean {
  if (editor.kind !== 'child' || editor.list.length === 0) return false;
  const [old, next] = [pair.before, pair.after].map((object) => comparison.read(object, editor));
  if (!Array.isArray(old) || !Array.isArray(next)) return false;
  const nameOf = (item: unknown): unknown => itemName(comparison, links[0] as Field, item);
  const byName = new Map(old.map((item) => [nameOf(item), item]));
  return next.some((after) => {
    const before = byName.get(nameOf(after));
    const member = before && after && comparison.member(editor.input, after);
    return member && isOpen(member) && !comparison.isSame({ member, before, after });
  });
}

/** The ADD and REMOVE fields that make a change; `undefined` if they cannot. */
function stepsFor(comparison: Comparison, group: readonly Field[], match: ListMatch): Data | undefined {
  const { removed, added, isAppended } = match;
  if (!isAppended || removed.length + added.length === 0) return undefined;
  const steps = new Map<string, unknown[]>();
  for (const [op, items] of [
    ['ADD', added],
    ['REMOVE', removed],
  ] as const) {
    const all = group.filter((field) => field.op === op);
    const canMake = all.some(createsMissing);
    const says = (field: Field, item: unknown): boolean =>
      itemName(comparison, field, item) !== undefined &&
      (!canMake || createsMissing(field) || !isUnsaved(comparison, field, item));
    const sole = all.find((field) => items.every((item) => says(field, item)));
    let fields = sole ? [sole] : all;
    for (const item of items) {
      const field = fields.find((each) => says(each, item));
      if (!field) return undefined;
      // Fields add in the order of their declaration.
      if (op === 'ADD') fields = fields.slice(fields.indexOf(field));
      addTo(steps, field.name, itemName(comparison, field, item));
    }
  }
  return Object.fromEntries(steps);
}

const REASONS = {
  clear: 'No field of the input can set it to null.',
  reorder:
    'Adding and removing cannot give it a new order, or repeat an item. The input needs a field that sets it.',
  name: 'No field of the input adds, removes or sets these items by what is loaded of them.',
};

function refuseChange(
  comparison: Comparison,
  { source }: Field,
  trail: Trail,
  why: keyof typeof REASONS,
): void {
  comparison.report('NOT_ALLOWED', trail, `"${source}" cannot be changed in this way. ${REASONS[why]}`);
}
