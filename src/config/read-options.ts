import { HIGHEST_MAX_DEPTH, type Limits } from '../model/model.js';
import { INPUT_KINDS } from './declaration.js';
import type { Problems } from './derive-error.js';
import type { FieldConfig, InputKind } from './options.js';
import { flag, mapOf, objectOf, type SettingReader, satisfying, writtenProperty } from './setting-readers.js';
import type { Written } from './spec.js';

/** The options, checked and with their defaults. */
export interface Config {
  readonly inputs: ReadonlyMap<string, { readonly kind: InputKind; readonly writes?: unknown }>;
  readonly fields: ReadonlyMap<string, FieldConfig>;
  readonly suffixes: { readonly partial: string; readonly complete: string };
  readonly directivePrefix: string;
  readonly oneOf: boolean;
  readonly guard: boolean;
  readonly limits: Partial<Limits> | undefined;
}

function plain<T>(reader: SettingReader<Written<T>>): SettingReader<T> {
  return (raw, label, problems) => reader(raw, label, problems)?.value;
}

function matching(expected: string, pattern: RegExp): SettingReader<string> {
  return plain(satisfying(expected, (value) => typeof value === 'string' && pattern.test(value)));
}

function upTo(most: number): SettingReader<number> {
  const test = (value: unknown): boolean =>
    Number.isInteger(value) && Number(value) >= 1 && Number(value) <= most;
  return plain(satisfying(`a whole number from 1 to ${most}`, test));
}

export const propertyName = plain(writtenProperty);
const suffix = matching('letters, digits or _', /^\w+$/);

const readers = {
  inputs: mapOf(
    plain(
      satisfying<{ kind: InputKind }>(
        `the result of a builder, or an object whose kind is one of ${INPUT_KINDS.join(', ')}`,
        (value) => INPUT_KINDS.includes((value as { kind: InputKind } | null)?.kind as InputKind),
      ),
    ),
  ),
  fields: mapOf(objectOf({ readonly: plain(flag), computed: plain(flag), property: propertyName })),
  suffixes: objectOf({ partial: suffix, complete: suffix }),
  directivePrefix: matching('the start of a GraphQL name, such as "gp"', /^(?!__|\d)\w*$/),
  oneOf: plain(flag),
  guard: plain(flag),
  limits: objectOf({ maxDepth: upTo(HIGHEST_MAX_DEPTH), maxItems: upTo(Number.MAX_SAFE_INTEGER) }),
};

/** `others` are the names of settings that the caller reads itself. */
export function readOptions(value: unknown, problems: Problems, others: readonly string[] = []): Config {
  const options = objectOf({
    ...readers,
    ...Object.fromEntries(others.map((name) => [name, () => undefined])),
  });
  const read = options({ value: value ?? {}, node: undefined }, 'options', problems) ?? {};
  return {
    inputs: read.inputs ?? new Map(),
    fields: read.fields ?? new Map(),
    suffixes: { partial: 'Patch', complete: 'Input', ...read.suffixes },
    directivePrefix: read.directivePrefix ?? '',
    oneOf: read.oneOf ?? true,
    guard: read.guard ?? true,
    limits: read.limits,
  };
}
