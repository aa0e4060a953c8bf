import type { InputObjectTypeDefinitionNode } from 'graphql';
import type { Operation } from '../model/model.js';
import type { Problems } from './derive-error.js';
import type { InputKind, Mode } from './options.js';
import {
  choice,
  flag,
  graphqlName,
  listOf,
  objectOf,
  type SettingReader,
  text,
  writtenProperty,
} from './setting-readers.js';
import type { ChildSpec, NameList, Settings, Spec, WriteSpec, Written } from './spec.js';

export const INPUT_KINDS: readonly InputKind[] = ['patch', 'pick', 'omit', 'partial', 'required'];

const names = listOf(text);
const selection = { pick: names, omit: names, partial: names, required: names };
const storage = { key: names, version: text, merge: names };

const child: SettingReader<ChildSpec> = objectOf(
  {
    of: text,
    field: text,
    name: graphqlName,
    use: text,
    ...selection,
    ...storage,
    mode: choice<Mode>('MERGE', 'REPLACE', 'LINK'),
    allow: listOf(choice<Operation>('CREATE', 'UPDATE', 'UPSERT', 'REMOVE', 'MOVE')),
    position: writtenProperty,
    extract: names,
    exclude: names,
    discriminator: text,
    tag: text,
  },
  ['of'],
);

interface Arguments extends Settings {
  readonly of: Written;
  readonly fields?: NameList;
  readonly children?: Written<readonly ChildSpec[]>;
  readonly deep?: Written<boolean>;
}

const common = { of: text, children: listOf(child), deep: flag, ...storage };
const withFields = objectOf({ ...common, fields: names }, ['of', 'fields']);
const withOptionalFields = objectOf({ ...common, fields: names }, ['of']);

const readers: Record<InputKind, SettingReader<Arguments>> = {
  patch: objectOf({ ...common, ...selection }, ['of']),
  pick: withFields,
  omit: withFields,
  partial: withOptionalFields,
  required: withOptionalFields,
};

/** One declaration, before its arguments are read. */
export interface Declaration {
  readonly name: string;
  readonly kind: InputKind;
  readonly label: string;
  readonly args: Written<unknown>;
  readonly writes: ReadonlyMap<string, WriteSpec>;
  readonly definition: InputObjectTypeDefinitionNode | undefined;
}

/** Reads a declaration into the one form that all five directives share. */
export function readSpec(
  { name, kind, label, args, writes, definition }: Declaration,
  problems: Problems,
): Spec | undefined {
  const read = readers[kind](args, label, problems);
  if (!read) return undefined;
  const { of, fields, children, deep, ...rest } = read;
  const settings =
    kind === 'patch' ? { partial: 'all' as const, ...rest } : { ...rest, [kind]: fields ?? 'all' };
  return { name, kind, of, settings, children: children?.value ?? [], deep: deep?.value, writes, definition };
}
