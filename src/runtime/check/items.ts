import { type Data, isData } from '../../model/data.js';
import { givenKey, keyNames, keyTrail } from '../entity/keys.js';
import { given, sentAs } from '../entity/properties.js';
import {
  allows,
  type ChildField,
  type Input,
  isOpen,
  type Member,
  mayLeave,
  type OpenMember,
} from '../prepare/input.js';
import { ItemIndex } from './item-index.js';
import { step, type Trail } from './trail.js';
import type { Walk } from './walk.js';

/** One object of an input, with its `@oneOf` wrapper taken off. */
export interface Item {
  readonly member: OpenMember;
  readonly value: Data;
  readonly trail: Trail;
  key: string | undefined;
  action: 'create' | 'find' | 'remove' | 'refused';
  /** Where the parent's list has the child with this key, once found. */
  index: number;
  /** Where else it has that same child, which a join may have put there twice. */
  repeats: number[] | undefined;
  /** What an `ItemIndex` knows it by: its `memberKey`, unless an earlier item has that. */
  label: string | undefined;
  hash: number;
}

/** Checks that a value is an object, and picks the branch of a union. */
export function openItem(walk: Walk, input: Input, value: unknown, trail: Trail): Item | undefined {
  if (!isData(value)) return refuseNonObject(walk, input, trail);
  walk.enter(trail);
  if (input.isUnion) return openBranch(walk, input, value, trail);
  if (input.isOneOf && soleField(walk, input, value, trail) === undefined) return undefined;
  return {
    member: input.members[0] as OpenMember,
    value,
    trail,
    key: undefined,
    action: 'create',
    index: -1,
    repeats: undefined,
    label: undefined,
    hash: -1,
  };
}

function refuseNonObject(walk: Walk, input: Input, trail: Trail): undefined {
  walk.report('INVALID_VALUE', trail, `Expected an object of type ${input.name}.`);
}

function openBranch(walk: Walk, input: Input, wrapper: Data, trail: Trail): Item | undefined {
  const name = soleField(walk, input, wrapper, trail);
  if (name === undefined) return undefined;
  const member = input.members.find(({ branch }) => branch === name);
  if (!member || !isOpen(member)) {
    walk.report(
      'UNKNOWN_FIELD',
      step(trail, name),
      `${input.name} has no branch "${name}". ${choices(input)}`,
    );
    return undefined;
  }
  const item = openItem(walk, member.input, wrapper[name], step(trail, name));
  return item && { ...item, member };
}

function soleField(walk: Walk, input: Input, value: Data, trail: Trail): string | undefined {
  const [name, other] = Object.keys(value).filter((key) => value[key] !== undefined);
  if (name !== undefined && other === undefined && value[name] !== null) return name;
  walk.report(
    'INVALID_VALUE',
    trail,
    `${input.name} takes exactly one field, which is not null. ${choices(input)}`,
  );
  return undefined;
}

function choices({ isUnion, members, fields }: Input): string {
  const names = isUnion ? members.flatMap(({ branch }) => branch ?? []) : fields.map(({ name }) => name);
  return `Give one of ${names.slice(0, 10).join(', ')}${names.length > 10 ? ', …' : ''}.`;
}

export function openList(walk: Walk, value: unknown, trail: Trail): value is unknown[] {
  if (!Array.isArray(value)) return walk.report('INVALID_VALUE', trail, 'Expected a list.');
  walk.count(value.length, trail);
  return true;
}

export function refuseNullItem(walk: Walk, trail: Trail): false {
  return walk.report('NULL_NOT_ALLOWED', trail, 'This list cannot hold null. Leave the item out.');
}

/** Items of a union match by member and key. */
export function memberKey(member: Member, key: string): string {
  return member.branch === undefined ? key : `${member.branch} ${key}`;
}

/** Reads what each item of an entity list asks for. Their fields are left to the caller. */
export function readItems(walk: Walk, field: ChildField, list: readonly unknown[], trail: Trail): ItemIndex {
  const byKey = new ItemIndex(list.length);
  for (let index = 0; index < list.length; index++) {
    const value = list[index];
    if (value === null || value === undefined) {
      refuseNullItem(walk, step(trail, index));
      continue;
    }
    const item = openItem(walk, field.input, value, step(trail, index));
    if (item === undefined) continue;
    byKey.items.push(item);
    if (item.member.isEntity && !readAction(walk, field, item, byKey)) item.action = 'refused';
  }
  return byKey;
}

function readAction(walk: Walk, field: ChildField, item: Item, byKey: ItemIndex): boolean {
  const { member, value, trail } = item;
  const { input } = member;
  const key = givenKey(walk, input, value, trail);
  if (key === false) return false;
  const removes = isRemoval(input, value);
  if (key === undefined) return mayGoWithoutKey(walk, field, item, removes);
  item.key = key;
  item.action = removes ? 'remove' : 'find';
  if (!byKey.label(item, memberKey(member, key))) return refuseRepeat(walk, item);
  return !removes || mayLeave(field, member) || refuse(walk, 'removed', member, trail);
}

export function isRemoval({ remove }: Input, value: Data): boolean {
  return remove !== undefined && value._remove === true;
}

function mayGoWithoutKey(
  walk: Walk,
  field: ChildField,
  { member, value, trail }: Item,
  removes: boolean,
): boolean {
  const { input } = member;
  // A required or malformed key is reported with the other fields.
  if (
    input.key.some(
      (part) =>
        (part.required && !walk.isDraft) || (part.isCarried && given(value, sentAs(value, part)) != null),
    )
  )
    return false;
  if (removes)
    return walk.report(
      'MISSING_FIELD',
      keyTrail(input, trail),
      `Give ${keyNames(input)} to say which ${input.type} to remove.`,
    );
  return allows(field, member, 'CREATE') || refuse(walk, 'created', member, trail);
}

function refuseRepeat(walk: Walk, { member: { input }, value, trail }: Item): false {
  return walk.report(
    'DUPLICATE_KEY',
    keyTrail(input, trail, value),
    `An earlier item has the same key. Give each ${input.type} once.`,
  );
}

export function refuse(
  walk: Walk,
  what: 'created' | 'changed' | 'removed',
  member: Member,
  trail: Trail,
): false {
  return walk.report('NOT_ALLOWED', trail, `No ${member.type} can be ${what} through this field.`);
}
