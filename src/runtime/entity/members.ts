import type { Data } from '../../model/data.js';
import type { PatchOptions } from '../api/options.js';
import type { Input, Member } from '../prepare/input.js';
import { keyText } from './key-text.js';
import { readProperty } from './properties.js';

/** Which member of its input a stored object is, if anything says. */
export function findMember(
  { members, isUnion, type }: Input,
  object: Data,
  { typeOf }: PatchOptions,
): Member | undefined {
  if (!isUnion) return members[0];
  const tagged = members.find(
    ({ discriminator, tag }) => discriminator && keyText(readProperty(object, discriminator)) === String(tag),
  );
  if (tagged) return tagged;
  const name = typeOf?.(object, type) ?? object.__typename;
  const named = members.find((member) => member.type === name);
  if (named) return named;
  return classNames(object)
    .map((className) => members.find((member) => member.type === className))
    .find(Boolean);
}

/** The names of an object's class and of those that it extends, nearest first. */
export function classNames(object: object): string[] {
  const names: string[] = [];
  for (
    let at = Object.getPrototypeOf(object);
    at && at !== Object.prototype;
    at = Object.getPrototypeOf(at)
  ) {
    names.push(at.constructor?.name);
  }
  return names;
}

/** The same, where a wrong guess would lose data. */
export function memberOf(input: Input, object: Data, options: PatchOptions): Member {
  const member = findMember(input, object, options) ?? (input.members.length === 1 && input.members[0]);
  if (member) return member;
  const discriminator = input.members.find((each) => each.discriminator)?.discriminator;
  const fix = discriminator
    ? `Its "${discriminator}" is not loaded, or holds none of the tags ${input.members.flatMap(({ tag }) => (tag === undefined ? [] : JSON.stringify(tag))).join(', ')}. Load it, set each member's tag to what is stored`
    : 'Give it a __typename, add a discriminator to the child config';
  throw new TypeError(
    `Cannot tell which member of ${input.type} a stored object is. ${fix}, or pass the typeOf option.`,
  );
}
