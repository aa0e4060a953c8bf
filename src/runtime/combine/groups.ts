import { namingOf } from '../check/groups.js';
import type { Field, Input } from '../prepare/input.js';

/** The fields that may set a source field, in the order of their declaration. A required one leaves no choice. */
export function settersOf(group: readonly Field[]): Field[] {
  const setters = group.filter(({ op }) => op === 'SET');
  const required = setters.filter((field) => field.required);
  return required.length > 0 ? required : setters;
}

/** Whether another field sets the same source, and comes first. An input may give only one of them. */
export function isSpare(field: Field): boolean {
  return field.group !== undefined && settersOf(field.group)[0] !== field;
}

/** Whether sending a list leaves the items that it does not name. */
export function mergesItems(field: Field): boolean {
  return field.kind === 'child' && field.input.holdsEntities && !field.replace;
}

/** Whether two fields of one source take the same values for the same things. */
export function nameAlike(a: Field, b: Field): boolean {
  if (a.kind === 'link' && b.kind === 'link') return namingOf(a) === namingOf(b);
  return a.kind === 'child' && b.kind === 'child' ? a.input === b.input : a.kind === b.kind;
}

export function createsMissing(field: Field): boolean {
  return field.kind === 'link' && field.made !== undefined;
}

/** Whether what was sent for one field may be sent for another. */
export function fitsInto(from: Field, to: Field): boolean {
  return nameAlike(from, to) && createsMissing(from) === createsMissing(to);
}

/** Whether a source list may be `null`. ADD and REMOVE take `null` in any case, so they do not tell. */
export function mayBeNull(input: Input, group: readonly Field[]): boolean {
  return !group.some(({ nonNull, property }) => nonNull || input.lists.includes(property));
}
