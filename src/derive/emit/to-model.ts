import {
  type FieldModel,
  type InputModel,
  type MemberModel,
  MODEL_FORMAT,
  type Model,
  type ObjectModel,
  type SourceFieldModel,
  type StoredField,
} from '../../model/model.js';
import {
  type Context,
  type DraftField,
  type DraftInput,
  holdsEntities,
  ownRule,
} from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import { coordinate, isAbstract, isOneOfInput, type SourceField } from '../source/source-type.js';
import { isStored } from '../source/type-index.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { isNonNullAtSource, typeOf } from './to-definition.js';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** The model of all published drafts. `marked` are the source fields that have a mark. */
export function toModel(names: InputNames, marked: readonly SourceField[], context: Context): Model {
  const inputs: Record<string, InputModel> = Object.create(null);
  for (const draft of assignIds(names)) inputs[draft.id] = inputModel(draft, context);
  const fields = sourceFields(marked, context);
  const { limits } = context.config;
  return {
    format: MODEL_FORMAT,
    ...(limits && { limits }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    inputs,
  };
}

/** Drafts that share a name may still differ in their rules, and then each keeps its own entry. */
function assignIds(names: InputNames): DraftInput[] {
  const entries: DraftInput[] = [];
  for (const [name, drafts] of names.drafts) {
    const own: DraftInput[] = [];
    for (const draft of drafts) {
      const twin = own.find(
        (other) => isStandard(other) && isStandard(draft) && other.source === draft.source,
      );
      draft.id = twin?.id ?? (own.length === 0 ? name : `${name}#${own.length + 1}`);
      if (!twin) own.push(draft);
    }
    for (const draft of own) entries.push(draft);
  }
  // A hand-written input gets no Patch of its own, so its entry never has the bare name.
  for (const draft of names.reused) draft.id = `${draft.name}#1`;
  return [...entries, ...names.reused];
}

function isStandard(draft: DraftInput): boolean {
  return !draft.isTouched && !draft.request.isRoot;
}

function sourceFields(marked: readonly SourceField[], { types }: Context): [string, SourceFieldModel][] {
  const heirs = marked.flatMap(({ owner, name }) =>
    types.membersOf(owner).flatMap((member) => types.fieldsOf(member).get(name) ?? []),
  );
  return [...new Set([...marked, ...heirs])]
    .filter(({ name, property, computed }) => computed || property !== name)
    .map((field): [string, SourceFieldModel] => [
      coordinate(field),
      {
        ...(field.property !== field.name && { property: field.property }),
        ...(field.computed && { computed: true }),
      },
    ])
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

function inputModel(draft: DraftInput, { types }: Context): InputModel {
  const { source, key, version } = draft;
  if (isAbstract(source)) return { kind: 'union', type: source.name, members: memberModels(draft) };
  const model: Mutable<ObjectModel> = {
    kind: 'object',
    type: source.name,
    fields: draft.fields.map(fieldModel),
  };
  if (key.length > 0) model.key = key.map(storedField);
  if (version) model.version = storedField(version);
  if (isOneOfInput(source)) model.oneOf = true;
  const nulls: string[] = [];
  const lists: string[] = [];
  for (const { source: field, reason } of draft.leftOut) {
    if (!field || reason === 'discriminator' || field === version || key.includes(field)) continue;
    if (!isStored(field, types)) continue;
    if (!field.nonNull) nulls.push(field.property);
    else if (field.listDepth > 0) lists.push(field.property);
  }
  if (nulls.length > 0) model.nulls = nulls;
  if (lists.length > 0) model.lists = lists;
  return model;
}

function storedField({ name, property }: SourceField): StoredField {
  return name === property ? { name } : { name, property };
}

function fieldModel(field: DraftField): FieldModel {
  const { name, kind, source, child, rule, linkKey } = field;
  const node = typeOf(field);
  const type = kind === 'link' && source ? source.type : (child?.id ?? namedType(node));
  const model: Mutable<FieldModel> = { name, kind, type };
  const levels = listLevels(node);
  if (source && source.property !== name) model.property = source.property;
  if (levels.length > 0) model.list = levels;
  if (isNonNullAtSource(field)) model.nonNull = true;
  if (field.required) model.required = true;
  if (field.required && field.defaultValue) model.defaulted = true;
  if (field.unwritten) model.unwritten = true;
  if (linkKey && kind === 'link') model.key = storedField(linkKey);
  if (child && rule?.replace) model.replace = true;
  if (child && rule && holdsEntities(child)) model.allow = rule.allow;
  return model;
}

function memberModels({ members, fields }: DraftInput): MemberModel[] {
  const branches = new Map(fields.map((branch) => [branch.child?.source, branch]));
  return members.map(({ type, isEntity, discriminator, tag }) => {
    const branch = branches.get(type);
    const rule = branch && ownRule(branch);
    return {
      type: type.name,
      ...((branch?.child ? holdsEntities(branch.child) : isEntity) && { entity: true }),
      ...(branch?.child && { branch: branch.name, input: branch.child.id }),
      ...(discriminator && { discriminator: discriminator.property, tag }),
      ...(rule && { replace: rule.replace, allow: rule.allow }),
    };
  });
}
