import type { NameList, Written } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import {
  coordinate,
  isLeaf,
  isOneOfInput,
  type SourceField,
  type SourceType,
} from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';
import type { Context, StorageSettings } from './draft-input.js';

/** The fields that identify an entity of this type. None means that it is a value. */
export function keyOf(type: SourceType, { key }: StorageSettings, context: Context): readonly SourceField[] {
  if (!key) {
    type.defaultKey ??= isOneOfInput(type) ? [] : defaultKey(type, context.types);
    return type.defaultKey;
  }
  return writtenKey(type, key, context);
}

function writtenKey(type: SourceType, key: NameList, context: Context): SourceField[] {
  return [...new Set(key.value.flatMap((name) => singleField(type, name, 'key', context) ?? []))];
}

export function versionOf(
  type: SourceType,
  { version }: StorageSettings,
  key: readonly SourceField[],
  context: Context,
): SourceField | undefined {
  const field = version && singleField(type, version, 'version', context);
  if (!field) return undefined;
  const isCounter = field.target?.kind === 'scalar' && !['String', 'ID', 'Boolean'].includes(field.type);
  if (isCounter && !key.some(({ property }) => property === field.property)) return field;
  const message = `"${coordinate(field)}" cannot be the version: a version counts up from 1, and is not part of the key. Name an Int field.`;
  context.problems.add('INVALID_CONFIG', message, version.node);
  return undefined;
}

/** The field that a setting names, which must hold one scalar or enum value. */
function singleField(
  type: SourceType,
  name: Written,
  role: string,
  { types, problems }: Context,
): SourceField | undefined {
  const fields = types.fieldsOf(type);
  const field = fields.get(name.value);
  if (field && isSingle(field)) return field;
  if (field) {
    const message = `"${coordinate(field)}" cannot be the ${role}. Name a field that holds one scalar or enum value.`;
    problems.add('INVALID_CONFIG', message, name.node);
  } else {
    const hint = suggest(name.value, fields.keys()) || ' Name one of its fields.';
    problems.add(
      'UNKNOWN_FIELD',
      `${type.name} has no field "${name.value}" to be its ${role}.${hint}`,
      name.node,
    );
  }
  return undefined;
}

export function isSingle(field: SourceField): boolean {
  return field.listDepth === 0 && isLeaf(field.target);
}

function defaultKey(type: SourceType, types: TypeIndex): SourceField[] {
  const fields = types.listOf(type);
  const id = singleNamed(fields, 'id') ?? singleNamed(fields, '_id');
  if (id) return [id];
  if (!type.nodes.some((node) => node.directives?.length)) return [];
  const selections = types.federation.keysOf(type);
  const selection = selections.find((each) => !each.includes('{')) ?? selections[0];
  return selection === undefined
    ? []
    : topLevelNames(selection).flatMap((name) => singleNamed(fields, name) ?? []);
}

function singleNamed(fields: readonly SourceField[], name: string): SourceField | undefined {
  for (const field of fields) if (field.name === name && isSingle(field)) return field;
  return undefined;
}

function topLevelNames(selection: string): string[] {
  let depth = 0;
  return (selection.match(/\w+|[{}]/g) ?? []).filter((token) => {
    if (token === '{') depth++;
    else if (token === '}') depth--;
    else return depth === 0;
    return false;
  });
}
