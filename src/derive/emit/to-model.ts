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
  listOp,
  ownRule,
} from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import { positionProperty } from '../draft/position.js';
import { hasRole } from '../draft/protection.js';
import { isMissed } from '../draft/prune.js';
import { coordinate, isAbstract, isOneOfInput, type SourceField } from '../source/source-type.js';
import { isStored, type TypeIndex } from '../source/type-index.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { assignIds } from './assign-ids.js';
import { isNonNullAtSource, typeOf } from './to-definition.js';

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

/** The model of all published drafts. `marked` are the source fields that have a mark. */
export function toModel(names: InputNames, marked: readonly SourceField[], context: Context): Model {
  const earlier = context.earlier.model;
  const inputs: Record<string, InputModel> = Object.assign(Object.create(null), earlier?.inputs);
  const drafts = assignIds(names, context.earlier);
  for (const draft of drafts) inputs[draft.id] = inputModel(draft, context);
  const fields = sourceFields(marked, context);
  const limits = earlier?.limits ? { ...earlier.limits, ...context.config.limits } : context.config.limits;
  return {
    format: Math.max(earlier?.format ?? 1, drafts.some(needsFormat2) ? 2 : 1),
    ...(limits && { limits }),
    ...(fields.length > 0 && { fields: Object.fromEntries(fields) }),
    inputs,
  };
}

/** Any other model stays format 1, so that an older run time still reads it. */
function needsFormat2({ hasWrites, request, fields }: DraftInput): boolean {
  if (!hasWrites && request.scope.configs.length === 0) return false;
  return fields.some(
    ({ writes, source, rule }) =>
      writes || source?.isNodes || rule?.config?.position || rule?.allow.includes('MOVE'),
  );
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
    fields: draft.fields.map((field) => fieldModel(field, types)),
  };
  if (key.length > 0) model.key = key.map((part) => publishedField(part, draft));
  if (version) model.version = publishedField(version, draft);
  if (isOneOfInput(source)) model.oneOf = true;
  const missed: SourceField[] = [];
  for (const leftOut of draft.leftOut) {
    const field = leftOut.source;
    if (!field || !isMissed(leftOut, draft, types)) continue;
    if (hasRole(field, draft) || types.aliasesOf(field).some((other) => hasRole(other, draft))) continue;
    if (!draft.hasWrites || !missed.some(({ name }) => name === field.name)) missed.push(field);
  }
  return addEmpties(model, missed);
}

type Empties = Mutable<Pick<ObjectModel, 'nulls' | 'lists'>>;

/** Says how the properties of these fields start on a new object. */
function addEmpties<T extends Empties>(model: T, fields: readonly SourceField[]): T {
  const nulls: string[] = [];
  const lists: string[] = [];
  for (const field of fields) {
    if (!field.nonNull) nulls.push(field.property);
    else if (field.listDepth > 0) lists.push(field.property);
  }
  if (nulls.length > 0) model.nulls = nulls;
  if (lists.length > 0) model.lists = lists;
  return model;
}

/** A key or version, under the first name that the input gives it. */
function publishedField(source: SourceField, { hasWrites, fields }: DraftInput): StoredField {
  const name = hasWrites ? fields.find((field) => field.source === source)?.name : undefined;
  if (name === undefined || name === source.name) return storedField(source);
  return { name, property: source.property, source: source.name };
}

function storedField({ name, property }: SourceField): StoredField {
  return name === property ? { name } : { name, property };
}

function fieldModel(field: DraftField, types: TypeIndex): FieldModel {
  const { name, kind, source, child, rule, linkKey } = field;
  const node = typeOf(field);
  const type = kind === 'link' && source ? source.type : (child?.id ?? namedType(node));
  const model: Mutable<FieldModel> = { name, kind, type };
  const levels = listLevels(node);
  if (source && source.property !== name) model.property = source.property;
  if (levels.length > 0) model.list = levels;
  if (isNonNullAtSource(field) && !listOp(field)) model.nonNull = true;
  if (field.required) model.required = true;
  if (field.required && field.defaultValue) model.defaulted = true;
  if (field.unwritten) model.unwritten = true;
  if (linkKey && kind === 'link') model.key = storedField(linkKey);
  if (child && rule?.replace) model.replace = true;
  if (child && rule && holdsEntities(child)) model.allow = rule.allow;
  if (child && rule?.config?.position)
    model.position = positionProperty(rule.config.position, child.source, types);
  if (source?.isNodes) model.connection = true;
  if (source && field.writes) addWrites(model, field, source, types);
  return model;
}

function addWrites(
  model: Mutable<FieldModel>,
  field: DraftField,
  source: SourceField,
  types: TypeIndex,
): void {
  const { name, kind, child, linkBy, linkKey, writes } = field;
  if (source.name !== name) {
    model.property = source.property;
    model.source = source.name;
  }
  // The field is published as written, so it may take nulls that its source refuses.
  const isNamed = kind === 'link' || (child !== undefined && holdsEntities(child));
  const refused = listLevels(source.node.type);
  if (model.list)
    model.list = model.list.map((nonNull, level) => nonNull || isNamed || refused[level] === true);
  const op = listOp(field);
  if (op) model.op = op;
  if (!linkBy || kind !== 'link') return;
  model.by = { ...storedField(linkBy), type: linkBy.type };
  if (!writes?.createMissing?.value) return;
  const isEmpty = (each: SourceField): boolean =>
    isStored(each, types) && each.property !== linkBy.property && each.property !== linkKey?.property;
  model.createMissing = addEmpties({}, types.listOf(linkBy.owner).filter(isEmpty));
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
