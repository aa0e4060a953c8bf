import { type ASTNode, type ConstDirectiveNode, Kind, print, valueFromASTUntyped } from 'graphql';
import { suggest } from '../model/suggest.js';
import type { Problems } from './derive-error.js';
import type { Written } from './spec.js';

/** Reads one setting, or reports it and gives `undefined`. `label` says where it stands. */
export type SettingReader<T> = (raw: Written<unknown>, label: string, problems: Problems) => T | undefined;

type Read<Readers> = { [K in keyof Readers]?: Readers[K] extends SettingReader<infer T> ? T : never };

const NAME = /^(?!__)[_A-Za-z][_0-9A-Za-z]*$/;

/** A directive's arguments as the config object would hold them, so that one reader serves both. */
export function argumentsOf(directive: ConstDirectiveNode): Written<Record<string, unknown>> {
  const entries = (directive.arguments ?? []).map((argument) => [
    argument.name.value,
    valueFromASTUntyped(argument.value),
  ]);
  return { value: Object.fromEntries(entries), node: directive };
}

/** The same text for the same arguments, in whatever order. */
export function printArguments(directive: ConstDirectiveNode): string {
  return (directive.arguments ?? []).map(print).sort().join();
}

export function satisfying<T>(
  expected: string,
  test: (value: unknown) => boolean,
): SettingReader<Written<T>> {
  return (raw, label, problems) => {
    if (test(raw.value)) return raw as Written<T>;
    problems.add('INVALID_CONFIG', `${label} must be ${expected}, not ${show(raw.value)}.`, raw.node);
    return undefined;
  };
}

export const text = satisfying<string>('a string', (value) => typeof value === 'string');
export const flag = satisfying<boolean>('true or false', (value) => typeof value === 'boolean');
export const graphqlName = satisfying<string>(
  'a GraphQL name (letters, digits and _, with no digit or __ in front)',
  (value) => typeof value === 'string' && NAME.test(value),
);

export const writtenProperty = satisfying<string>(
  'a property name other than "__proto__"',
  (value) => typeof value === 'string' && value !== '' && value !== '__proto__',
);

const anObject = satisfying<Record<string, unknown>>(
  'an object',
  (value) => typeof value === 'object' && value !== null && !Array.isArray(value),
);

export function choice<T extends string>(...choices: T[]): SettingReader<Written<T>> {
  return satisfying(`one of ${choices.join(', ')}`, (value) => choices.includes(value as T));
}

/** A list. As in GraphQL, a single item stands for a list of one. */
export function listOf<T>(item: SettingReader<T>): SettingReader<Written<T[]>> {
  return ({ value, node }, label, problems) => {
    const values: unknown[] = Array.isArray(value) ? value : [value];
    const items = values.flatMap((each, index) => {
      const itemNode = node?.kind === Kind.LIST ? node.values[index] : node;
      return item({ value: each, node: itemNode }, `${label}[${index}]`, problems) ?? [];
    });
    return { value: items, node };
  };
}

/** An object with any keys. */
export function mapOf<T>(entry: SettingReader<T>): SettingReader<Map<string, T>> {
  return (raw, label, problems) => {
    const map = new Map<string, T>();
    for (const [key, value] of Object.entries(anObject(raw, label, problems)?.value ?? {})) {
      const read = entry({ value, node: undefined }, `${label}.${key}`, problems);
      if (read !== undefined) map.set(key, read);
    }
    return map;
  };
}

/** An object with known keys. `null` counts as absent. */
export function objectOf<
  Readers extends Record<string, SettingReader<unknown>>,
  Needed extends keyof Readers & string = never,
>(
  readers: Readers,
  needed: readonly Needed[] = [],
): SettingReader<Read<Readers> & Required<Pick<Read<Readers>, Needed>>> {
  return (raw, label, problems) => {
    const object = anObject(raw, label, problems)?.value;
    if (!object) return undefined;
    const result: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(object)) {
      const entry = entryNode(raw.node, key);
      const reader = Object.hasOwn(readers, key) ? readers[key] : undefined;
      if (!reader) {
        const known = Object.keys(readers);
        const hint = suggest(key, known) || ` It takes ${known.join(', ') || 'none'}.`;
        problems.add('INVALID_CONFIG', `${label} has no setting "${key}".${hint}`, entry);
      } else if (value !== null && value !== undefined) {
        const read = reader({ value, node: entry?.value }, `${label}.${key}`, problems);
        if (read !== undefined) result[key] = read;
      }
    }
    for (const key of needed) {
      if (object[key] == null) {
        problems.add('INVALID_CONFIG', `${label} needs "${key}". Add it.`, raw.node);
      }
    }
    return needed.every((key) => key in result) ? (result as never) : undefined;
  };
}

function entryNode(node: ASTNode | undefined, key: string): (ASTNode & { value: ASTNode }) | undefined {
  if (node?.kind === Kind.DIRECTIVE) return node.arguments?.find(({ name }) => name.value === key);
  if (node?.kind === Kind.OBJECT) return node.fields.find(({ name }) => name.value === key);
  return undefined;
}

function show(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value)) return 'a list';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
}
