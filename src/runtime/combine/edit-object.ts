import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { refuse } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { equal, equalScalars } from '../entity/equal.js';
import { sameValues } from '../entity/same-values.js';
import {
  allows,
  type ChildField,
  type Field,
  type Input,
  isOpen,
  isReplaced,
  type Member,
} from '../prepare/input.js';
import { type Comparison, type Delta, NOTHING, notLoaded, type Pair } from './comparison.js';
import { createAll } from './creation.js';
import { editList } from './edit-list.js';
import { branchTrail, wrap } from './entity-reader.js';
import { checkPages, choose, hasChoice } from './field-choice.js';
import { isSpare, mergesItems } from './groups.js';
import { emptyJsonPatch, jsonPatch } from './json-patch.js';

/** The input for an object that stays. `isItem` says that it needs its key to be found. */
export function editObject(comparison: Comparison, pair: Pair, outer: Trail, isItem: boolean): Delta<Data> {
  const { member, before, after } = pair;
  const { input } = member;
  const trail = branchTrail(member, outer);
  comparison.enter(trail);
  // A value met again within itself is already being compared.
  const isRepeat = !member.isEntity && comparison.open.has(before);
  if (!member.isEntity) comparison.open.add(before);
  const result: Data = {};
  let isChanged = false;
  for (const declared of input.fields) {
    const choice = hasChoice(declared)
      ? choose(comparison, declared, pair, trail, result, isRepeat)
      : declared;
    if (choice === 'sent') {
      if (member.isEntity) comparison.noteChange(declared);
      isChanged = true;
    }
    if (!choice || choice === 'sent') continue;
    const field = choice;
    const at = step(trail, field.name);
    if (identifies(field.kind)) {
      const value = isSpare(field) ? undefined : identify(comparison, pair, field, at, isItem);
      if (value !== undefined) result[field.name] = value;
      continue;
    }
    if (!field.required && (!field.isWritten || isRepeat || (before === after && !input.isOneOf))) continue;
    const next = comparison.read(after, field);
    if (next === undefined && !field.required) continue;
    const old = before === after ? next : comparison.read(before, field);
    // A @oneOf cannot be empty, so its one field is sent in any case.
    const isNeeded = field.required || (input.isOneOf && next != null);
    let delta = NOTHING;
    if (field.isWritten)
      delta = editField(comparison, input, field, old, next === undefined ? old : next, at, isNeeded);
    else if (field.kind !== 'child' && (next ?? old) !== undefined)
      delta = { value: comparison.leaf(input, field, next ?? old, at), isChanged: false };
    if (input.isOneOf && next === null && old == null) continue;
    if (field.isConnection && (delta.isChanged || isNeeded))
      checkPages(comparison, field, pair, at, next === null || !mergesItems(field));
    if ((delta.isChanged || isNeeded) && delta.value !== undefined) result[field.name] = delta.value;
    if (delta.isChanged && member.isEntity) comparison.noteChange(field);
    isChanged ||= delta.isChanged;
  }
  if (!isRepeat && !member.isEntity) comparison.open.delete(before);
  return { value: wrap(member, result), isChanged };
}

/** The input that names an entity and changes nothing of it. */
export function nameOnly(
  comparison: Comparison,
  { member, before }: Pair,
  trail: Trail,
  isItem: boolean,
): Data | undefined {
  return comparison.isWriting
    ? editObject(comparison, { member, before, after: before }, trail, isItem).value
    : undefined;
}

function identify(
  comparison: Comparison,
  { member: { input }, before, after }: Pair,
  field: Field,
  trail: Trail,
  isItem: boolean,
): unknown {
  const old = comparison.read(before, field);
  if (field.kind === 'version') {
    if (old === undefined && comparison.isWriting) notLoaded(field, trail);
  } else {
    // An item has been matched by its key.
    const next = isItem ? undefined : comparison.read(after, field);
    if (
      old != null &&
      next != null &&
      comparison.keyPart(input, field, old) !== comparison.keyPart(input, field, next)
    )
      comparison.report('KEY_MISMATCH', trail, `The key of a ${input.type} cannot be changed.`);
    if (!field.required && !isItem) return undefined;
  }
  return old == null || !comparison.isWriting ? undefined : comparison.leaf(input, field, old, trail);
}

function editField(
  comparison: Comparison,
  input: Input,
  field: Field,
  before: unknown,
  after: unknown,
  trail: Trail,
  isNeeded: boolean,
): Delta {
  if (after === undefined) return NOTHING;
  if (field.kind === 'child') return editChildren(comparison, field, before, after, trail, isNeeded);
  if (field.kind === 'json') {
    const patch = jsonPatch(comparison, before, after, trail);
    if (patch !== undefined) return { value: patch, isChanged: true };
    return isNeeded ? { value: emptyJsonPatch(after), isChanged: false } : NOTHING;
  }
  const sent = (value: unknown): unknown => comparison.leaf(input, field, value, trail);
  const isChanged =
    before === undefined ||
    !(field.kind === 'link' ? equal(sent(before), sent(after)) : equalScalars(field, before, after));
  return { value: comparison.isWriting && (isChanged || isNeeded) ? sent(after) : undefined, isChanged };
}

function editChildren(
  comparison: Comparison,
  field: ChildField,
  before: unknown,
  after: unknown,
  trail: Trail,
  isNeeded: boolean,
): Delta {
  const { input } = field;
  if (before === undefined && input.reachesEntities) notLoaded(field, trail);
  if (field.list.length > 0 && input.holdsEntities) return editList(comparison, field, before, after, trail);
  if (field.list.length === 0 && before != null && after !== null) {
    const member = comparison.member(input, before);
    if (!isReplaced(field, member) && member === comparison.member(input, after)) {
      // What the input has no branch for, it does not carry.
      if (!isOpen(member)) return NOTHING;
      const pair = { member, before: before as Data, after: after as Data };
      if (!member.isEntity) return editObject(comparison, pair, trail, false);
      const value = comparison.descend(field, pair, trail);
      if (value) return { value, isChanged: true };
      return isNeeded ? { value: nameOnly(comparison, pair, trail, false), isChanged: false } : NOTHING;
    }
  }
  const isChanged =
    before === undefined ||
    !sameValues(field, before, after, comparison.options, {
      read: comparison.read,
      sameEntities: (member, a, b) => comparison.isSame({ member, before: a, after: b }),
    });
  if (isChanged)
    comparison.each(field, before, trail, (object) =>
      checkRemoval(comparison, field, comparison.member(input, object), trail),
    );
  return isChanged || isNeeded ? { value: createAll(comparison, field, after, trail), isChanged } : NOTHING;
}

function checkRemoval(comparison: Comparison, field: ChildField, member: Member, trail: Trail): void {
  if (member.isEntity && !(isOpen(member) && allows(field, member, 'REMOVE')))
    refuse(comparison, 'removed', member, trail);
}
