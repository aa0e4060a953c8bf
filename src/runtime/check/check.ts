import type { Data } from '../../model/data.js';
import { identifies } from '../../model/model.js';
import { suggest } from '../../model/suggest.js';
import { checkJson } from '../entity/json.js';
import { keyText } from '../entity/key-text.js';
import { given } from '../entity/properties.js';
import {
  type ChildField,
  type Field,
  fieldNamed,
  type Input,
  isPrimitive,
  type LinkField,
} from '../prepare/input.js';
import { checkGroups } from './groups.js';
import { type Item, isRemoval, openItem, openList, readItems, refuseNullItem } from './items.js';
import { step, type Trail } from './trail.js';
import type { Walk } from './walk.js';

const { hasOwnProperty: hasOwn } = Object.prototype;

/** Checks all that needs no entity. */
export function checkInput(walk: Walk, input: Input, value: unknown, trail: Trail): void {
  const item = openItem(walk, input, value, trail);
  if (item) checkItem(walk, item);
}

export function checkItem(walk: Walk, { member: { input }, value, trail }: Item): void {
  let nth = 0;
  for (const name in value) {
    if (!hasOwn.call(value, name)) continue;
    const each = value[name];
    if (each === undefined) continue;
    const field = fieldNamed(input, name, nth++);
    if (!field) refuseUnknown(walk, input, name, trail);
    else if (!isPrimitive(field, each)) checkField(walk, field, each, trail);
  }
  if (input.hasJointRules) checkJointly(walk, input, value, trail);
}

/** Checks what no field shows alone. */
export function checkJointly(walk: Walk, input: Input, value: Data, trail: Trail): void {
  if (!walk.isDraft) checkRequired(walk, input, value, trail);
  checkGroups(walk, input, value, trail);
}

export function refuseUnknown(walk: Walk, input: Input, name: string, trail: Trail): void {
  const hint = suggest(name, input.byName.keys()) || ' Leave it out.';
  walk.report('UNKNOWN_FIELD', step(trail, name), `${input.name} has no field of this name.${hint}`);
}

function checkRequired(walk: Walk, input: Input, value: Data, trail: Trail): void {
  const removes = isRemoval(input, value);
  for (const field of input.required) {
    if (given(value, field) !== undefined || (removes && !identifies(field.kind))) continue;
    walk.report('MISSING_FIELD', step(trail, field.name), `"${field.name}" is required.`);
  }
}

/** Checks a field's whole value. `trail` leads to the object that has the field. */
export function checkField(walk: Walk, field: Field, value: unknown, trail: Trail): void {
  if (value === null || field.kind !== 'child') checkLeaf(walk, field, value, trail);
  else checkChildren(walk, field, value, step(trail, field.name), 0);
}

function checkChildren(walk: Walk, field: ChildField, value: unknown, trail: Trail, level: number): void {
  if (level === field.list.length) checkInput(walk, field.input, value, trail);
  else if (!openList(walk, value, trail)) return;
  else if (field.input.holdsEntities)
    for (const item of readItems(walk, field, value, trail).items) checkItem(walk, item);
  else {
    for (let index = 0; index < value.length; index++) {
      if (value[index] != null) checkChildren(walk, field, value[index], step(trail, index), level + 1);
      else if (field.list[level]) refuseNullItem(walk, step(trail, index));
    }
  }
}

/** Checks a `null`, or the value of a field that holds no derived input. */
export function checkLeaf(walk: Walk, field: Field, value: unknown, trail: Trail): boolean {
  if (value === null) {
    if (!field.refusesNull) return true;
    const fix = field.required ? 'Give a value.' : 'Leave it out to keep it as it is.';
    return walk.report('NULL_NOT_ALLOWED', step(trail, field.name), `"${field.name}" cannot be null. ${fix}`);
  }
  if (field.list.length > 0) {
    const at = step(trail, field.name);
    return (
      checkScalars(walk, field, value, at, 0) &&
      (field.kind !== 'link' || checkLinks(walk, field, value as unknown[], at))
    );
  }
  if (field.kind === 'json') checkJson(walk, value, step(trail, field.name));
  return fits(field, value) || refuseScalar(walk, field, step(trail, field.name));
}

function checkScalars(walk: Walk, field: Field, list: unknown, trail: Trail, level: number): boolean {
  if (!openList(walk, list, trail)) return false;
  let isValid = true;
  for (let index = 0; index < list.length; index++) {
    const item = list[index];
    if (item == null) {
      if (field.list[level]) isValid = refuseNullItem(walk, step(trail, index));
    } else if (level + 1 < field.list.length) {
      isValid = checkScalars(walk, field, item, step(trail, index), level + 1) && isValid;
    } else if (!fits(field, item)) isValid = refuseScalar(walk, field, step(trail, index));
  }
  return isValid;
}

function checkLinks(walk: Walk, { by }: LinkField, ids: readonly unknown[], trail: Trail): boolean {
  const seen = new Set<string | undefined>();
  for (const [index, id] of ids.entries()) {
    if (id === null) refuseNullItem(walk, step(trail, index));
    else if (seen.has(keyText(id)))
      walk.report(
        'DUPLICATE_KEY',
        step(trail, index),
        `An earlier item has the same ${by?.name ?? 'ID'}. Give each once.`,
      );
    else seen.add(keyText(id));
  }
  return seen.size === ids.length;
}

/** Only the built-in scalars are checked. Enums and custom scalars are as the server coerced them. */
function fits({ type, kind }: Field, value: unknown): boolean {
  if (kind === 'link') return isId(value) || (typeof value === 'object' && keyText(value) !== undefined);
  // Keys compare as strings, so any spelling of one will do.
  if (kind === 'key') return typeof value === 'string' || keyText(value) !== undefined;
  switch (type) {
    case 'String':
      return typeof value === 'string';
    case 'Int':
      return typeof value === 'number' && (value | 0) === value;
    case 'Float':
      return Number.isFinite(value);
    case 'Boolean':
      return typeof value === 'boolean';
    case 'ID':
      return isId(value);
    default:
      return kind !== 'version' || keyText(value) !== undefined;
  }
}

function isId(value: unknown): boolean {
  return typeof value === 'string' || typeof value === 'bigint' || Number.isInteger(value);
}

function refuseScalar(walk: Walk, { kind, type }: Field, trail: Trail): false {
  return walk.report('INVALID_VALUE', trail, `Expected a value of type ${kind === 'link' ? 'ID' : type}.`);
}
