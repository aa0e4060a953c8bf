import { type Data, isData, isDate } from '../../model/data.js';
import { isBson } from '../entity/client-form.js';
import { keyText } from '../entity/key-text.js';
import { findMember } from '../entity/members.js';
import { stored } from '../entity/properties.js';
import type { Input } from '../prepare/input.js';

/** Says whether a validator's issue, about the value `found`, quotes anything that the client did not send. */
export type QuoteFinder = (issue: { readonly message: string }, found: unknown) => boolean;

/** A text that is cut short still gives itself away by this many characters. */
const TELLING = 12;
const MAX_LEAVES = 1_000_000;

export function quoteFinder(input: Input, validated: unknown, sent: unknown): QuoteFinder {
  const known = new Set(leavesOf(sent).flatMap(spellings));
  const secrets = (leaves: readonly unknown[]): string[] =>
    [...new Set(leaves.flatMap(spellings))].filter((text) => text !== '' && !known.has(text));
  // Away from the issue's own path, a short word or a boolean in a message is the validator's, not a quote.
  const elsewhere = secrets(leavesOf(validated, input).filter((leaf) => typeof leaf !== 'boolean'));

  return (issue, found) => {
    const message = issue.message.toLowerCase();
    if (!isData(found) || !Object.keys(found).length) {
      const here = secrets([found].flat()).concat(
        isDate(found) ? secrets([found]).map((text) => text.slice(0, 4)) : [],
      );
      if (here.some((text) => mentions(message, text, true))) return true;
    }
    // Zod and Valibot put the bounds of a rule on its issue.
    const bounds = new Set(
      Object.entries(issue).flatMap(([name, value]) =>
        /^(input|received|data|actual)$/.test(name) || typeof value !== 'number' ? [] : `${value}`,
      ),
    );
    return elsewhere.some(
      (text) => !bounds.has(text) && mentions(message, text, text.length > 2 || /^\d/.test(text)),
    );
  };
}

/** Whether a message has a text as whole words; with `isTelling` false, only in quotation marks. */
function mentions(message: string, text: string, isTelling: boolean): boolean {
  if (text.length >= TELLING) return message.includes(text.slice(0, TELLING));
  const edge = isTelling ? /^[^\p{L}\p{N}]?$/u : /["'`]/;
  for (let at = message.indexOf(text); at !== -1; at = message.indexOf(text, at + 1)) {
    if (
      edge.test(message.charAt(at - 1)) &&
      (edge.test(message.charAt(at + text.length)) || /^\d.{9}$/.test(text))
    )
      return true;
  }
  return false;
}

/** The ways that a message may print a value, in lower case. */
function spellings(leaf: unknown): string[] {
  if (leaf == null || typeof leaf === 'function') return [];
  const text = keyText(leaf) ?? '';
  const texts = isDate(leaf)
    ? [
        text.slice(0, 10),
        leaf.toDateString(),
        leaf.toUTCString(),
        leaf.toLocaleDateString(),
        `${leaf.getTime()}`,
      ]
    : [text, JSON.stringify(text).slice(1, -1)];
  return texts.map((each) => each.trim().toLowerCase());
}

/** Every scalar in a graph. With an input, also those behind its accessors, and without its counters and numeric keys. */
function leavesOf(root: unknown, rootInput?: Input): unknown[] {
  const leaves: unknown[] = [];
  const objects = new Map<object, Input | undefined>();
  // The names of its members are data too.
  const json = new Set<unknown>(rootInput ? [] : [root]);
  const add = (value: unknown, input?: Input, isJson = false): void => {
    if (isJson) json.add(value);
    if (typeof value !== 'object' || value === null || isOpaque(value)) leaves.push(value);
    else if (!objects.has(value) && leaves.length + objects.size < MAX_LEAVES) objects.set(value, input);
  };
  add(root, rootInput);
  for (const [object, union] of objects) {
    if (Array.isArray(object) || object instanceof Map || object instanceof Set) {
      for (const each of object.values()) add(each, union, json.has(object));
      if (object instanceof Map) for (const name of object.keys()) add(name);
      continue;
    }
    const input = union && findMember(union, object as Data, {})?.input;
    const named = new Set<string>();
    for (const field of input ? [...input.key, ...input.fields] : []) {
      const value = stored(object as Data, field);
      named.add(field.property);
      if (typeof value !== 'number' || (field.kind !== 'key' && field.kind !== 'version'))
        add(
          value,
          field.kind === 'child' ? field.input : undefined,
          field.kind === 'scalar' || field.kind === 'json',
        );
    }
    if (json.has(object)) for (const name of Object.keys(object)) add(name);
    // Names that start so are an ORM's own, and lead to its whole mapping.
    for (const [name, value] of Object.entries(object))
      if (!named.has(name) && !/^(\$|__)/.test(name)) add(value, undefined, json.has(object));
  }
  return leaves;
}

function isOpaque(value: object): boolean {
  return isDate(value) || value instanceof URL || ArrayBuffer.isView(value) || isBson(value);
}
