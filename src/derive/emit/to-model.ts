import type {
  FieldModel,
  InputModel,
  MemberModel,
  Model,
  ObjectModel,
  SourceFieldModel,
  StoredField,
} from '../../model/model.js';
import {
  type Context,
  type DraftField,
  type DraftInput,
  holdsEntities,
  ownRule,
} from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import { hasRole } from '../draft/protection.js';
import { isMissed } from '../draft/prune.js';
import { coordinate, isAbstract, isOneOfInput, type SourceField } from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { assignIds } from './assign-ids.js';
import { isNonNullAtSource, typeOf } from './to-definition.js';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** The model of all published drafts. `marked` are the source fields that have a mark. */
export function toModel(names: InputNames, marked: readonly SourceField[], context: Context): Model {
  const earlier = context.earlier.model;
  const inputs: Record<string, InputModel> = Object.assign(Object.create(null), earlier?.inputs);
  for (const draft of assignIds(names, context.earlier)) inputs[draft.id] = inputModel(draft, context);
  const fields = sourceFields(marked, context);
  const limits = earlier?.limits ? { ...earlier.limits, ...context.config.limits } : context.config.limits;
  return {
    format: 1,
    ...(limits && { limits }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    inputs,
  };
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
  for (const leftOut of draft.leftOut) {
    const field = leftOut.source;
    if (!field || !isMissed(leftOut, types)) continue;
    if (hasRole(field, draft) || types.aliasesOf(field).some((other) => hasRole(other, draft))) continue;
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
