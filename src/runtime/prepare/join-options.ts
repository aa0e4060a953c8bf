import { type Data, isData, isPlainData } from '../../model/data.js';
import type { Model } from '../../model/model.js';
import { suggest } from '../../model/suggest.js';
import type { PatchOptions, StandardSchema } from '../api/options.js';
import { isPromise } from '../entity/loaded.js';
import { checkValidatorNames } from './type-names.js';

export const NO_OPTIONS: PatchOptions = {};

const isFunction = (value: unknown): boolean => typeof value === 'function';
const isSchema = (value: unknown): boolean =>
  isFunction((value as StandardSchema | null)?.['~standard']?.validate);
const byType =
  (test: (value: unknown) => boolean) =>
  (map: unknown): boolean =>
    isData(map) && Object.values(map).every((value) => value === undefined || test(value));

const EXPECTED = new Map<string, readonly [string, (value: unknown) => boolean]>([
  ['create', ['functions by type name, such as { Task: () => new Task() }', byType(isFunction)]],
  ['typeOf', ['a function', isFunction]],
  ['undefinedIs', ["'unloaded' or 'null'", (value) => value === 'unloaded' || value === 'null']],
  ['encodeKey', ['a function', isFunction]],
  ['load', ['functions by type name, such as { User: (ids) => … }', byType(isFunction)]],
  ['authorize', ['a function', isFunction]],
  ['authorizeField', ['a function', isFunction]],
  ['set', ['a plain object of properties, such as { ownerId: user.id }', isPlainData]],
  ['validate', ['Standard Schemas by type name, such as { User: z.object(…) }', byType(isSchema)]],
  [
    'adapter',
    [
      'an object with describe and save',
      (value) => isData(value) && isFunction(value.describe) && isFunction(value.save),
    ],
  ],
]);

/** Options over their defaults. Those given by type are joined type by type, and `set` by property. */
export function joinOptions(model: Model, defaults: PatchOptions, options: PatchOptions): PatchOptions {
  if (!isData(options) || isPromise(options) || options instanceof Map)
    throw new TypeError('The options of a patch must be an object.');
  const joined: Data = { ...defaults };
  for (const name of namesIn(options)) {
    const [expected, test] = EXPECTED.get(name) ?? [];
    if (!test) {
      refuseUnknown(options, name);
      continue;
    }
    const given = options[name];
    if (given === undefined) continue;
    const isByType = name === 'create' || name === 'load' || name === 'validate';
    const value = isByType ? entriesOf(given, name !== 'validate') : bound(options, given);
    if (!test(value)) throw new TypeError(`The option "${name}" must be ${expected}.`);
    if (name === 'validate') checkValidatorNames(model, value as object);
    if (name === 'set')
      joined.set = {
        ...defaults.set,
        ...Object.fromEntries(Object.entries(value as Data).filter(([, each]) => each !== undefined)),
      };
    else joined[name] = isByType ? { ...defaults[name], ...(value as object) } : value;
  }
  return joined;
}

/** A misspelt authorize must not pass for no authorize. An instance of a class has other members too. */
function refuseUnknown(options: Data, name: string): void {
  const isTypo =
    isPlainData(options) ||
    suggest(
      name,
      ['authorize', 'authorizeField', 'validate'].filter((hook) => !(hook in options)),
      2,
    );
  if (isTypo) throw new TypeError(`A patch has no option "${name}".${suggest(name, EXPECTED.keys())}`);
}

/** The members of an object, and those that it has from its class. */
function namesIn(object: object): string[] {
  if (isPlainData(object)) return Object.keys(object);
  const names = new Set(Object.keys(object));
  for (
    let at = Object.getPrototypeOf(object);
    at && Object.getPrototypeOf(at);
    at = Object.getPrototypeOf(at)
  ) {
    for (const name of Object.getOwnPropertyNames(at)) if (name !== 'constructor') names.add(name);
  }
  return [...names];
}

/** What an object, an instance or a Map has by type name, as a plain object. A schema may be a function too. */
function entriesOf(map: unknown, binds: boolean): unknown {
  if (map instanceof Map) return Object.fromEntries(map);
  if (!isData(map) || isPlainData(map)) return map;
  // Of an instance's members, only those that are named like types.
  const names = namesIn(map).filter(
    (name) => /^[A-Z]/.test(name) || (binds ? isFunction : isSchema)(map[name]),
  );
  return isPromise(map) || '~standard' in map
    ? undefined
    : Object.fromEntries(names.map((name) => [name, binds ? bound(map, map[name]) : map[name]]));
}

function bound(owner: object, member: unknown): unknown {
  return typeof member === 'function' ? member.bind(owner) : member;
}
