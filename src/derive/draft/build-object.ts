import { type InputValueDefinitionNode, Kind } from 'graphql';
import { has, listed } from '../../config/spec.js';
import { identifies, REMOVE_FIELD } from '../../model/model.js';
import { isLeaf, type SourceField } from '../source/source-type.js';
import { type Context, type DraftField, type DraftInput, newField, type Reason } from './draft-input.js';
import { keyOf, versionOf } from './keys.js';
import { openChild } from './open-child.js';
import { holdsPosition } from './position.js';
import { protectedAlias } from './protection.js';
import { overlayStorage, storageFor } from './scope.js';
import { givesWay, openConnections, refusalOf, stillLeftOut, writersOf } from './writers.js';

/** Fills in the fields of a draft whose source is an object or input type. */
export function buildObject(draft: DraftInput, context: Context): void {
  const { request, source } = draft;
  const { base, settings } = request;
  draft.storage = base ? overlayStorage(base.storage, settings) : storageFor(request.scope, source, settings);
  draft.key = keyOf(source, draft.storage, context);
  draft.version = versionOf(source, draft.storage, draft.key, context);

  const body = bodyOf(draft, context);
  const candidates = base ? base.fields.map(inherit) : context.types.listOf(source).map(fromSource);
  const writers = writersOf(draft, body, context);
  draft.hasWrites = writers.length > 0 || Boolean(base?.hasWrites);
  if (writers.length > 0 || request.scope.configs.length > 0)
    openConnections(candidates, writers, draft, context);
  for (const field of candidates) {
    const replacement = body.length > 0 ? findNamed(body, field.name) : undefined;
    if (replacement) field.body = replacement;
    const isAbsent = request.handWritten !== undefined && !replacement;
    const unselected = isAbsent ? 'omitted' : select(field, draft);
    if (writers.length > 0 && givesWay(field, unselected, writers, draft)) continue;
    const reason = unselected ?? settle(field, draft, context);
    if (reason) {
      leaveOut(field, reason, draft, context);
      continue;
    }
    if (replacement) takeFromBody(field, replacement);
    else setOptionality(field, draft);
    draft.fields.push(field);
  }
  if (base) draft.leftOut.push(...(base.hasWrites ? stillLeftOut(base, draft) : base.leftOut));
  for (const node of body) {
    const writer = writers.find((field) => field.body === node);
    if (writer) addWriter(writer, node, draft, context);
    else if (!draft.fields.some((field) => field.body === node)) draft.fields.push(added(node));
  }
  if (request.isRemovable) makeRemovable(draft, context);
}

function leaveOut(field: DraftField, reason: Reason, draft: DraftInput, context: Context): void {
  const { name, source, picked, writes } = field;
  const original = reason === 'alias' ? protectedAlias(field, draft, context) : undefined;
  draft.leftOut.push({ name, source, reason, picked, original, writes });
}

function addWriter(
  field: DraftField,
  node: InputValueDefinitionNode,
  draft: DraftInput,
  context: Context,
): void {
  takeFromBody(field, node);
  const reason = refusalOf(field, draft) ?? settle(field, draft, context);
  if (reason) leaveOut(field, reason, draft, context);
  else draft.fields.push(field);
}

function bodyOf({ request }: DraftInput, { types }: Context): readonly InputValueDefinitionNode[] {
  if (request.handWritten) return types.inputFieldsOf(request.handWritten);
  return (request.isRoot && request.spec.definition?.fields) || [];
}

function findNamed(
  body: readonly InputValueDefinitionNode[],
  name: string,
): InputValueDefinitionNode | undefined {
  return body.find((node) => node.name.value === name);
}

function fromSource(source: SourceField): DraftField {
  const field = newField(source.name, 'scalar', source);
  field.required = source.nonNull;
  field.unwritten = source.computed;
  if (source.node.kind === Kind.INPUT_VALUE_DEFINITION) field.defaultValue = source.node.defaultValue;
  return field;
}

function inherit(field: DraftField): DraftField {
  const unwritten = field.unwritten || identifies(field.kind);
  return { ...field, unwritten, picked: undefined, child: undefined, use: undefined, rule: undefined };
}

function added(node: InputValueDefinitionNode): DraftField {
  const name = node.name.value;
  const field = newField(name, name === REMOVE_FIELD ? 'remove' : 'scalar');
  field.unwritten = true;
  takeFromBody(field, node);
  return field;
}

function takeFromBody(field: DraftField, node: InputValueDefinitionNode): void {
  field.body = node;
  field.required = node.type.kind === Kind.NON_NULL_TYPE;
  field.optionalForRemove = false;
  field.defaultValue = node.defaultValue;
}

function select(field: DraftField, { request: { settings } }: DraftInput): Reason | undefined {
  if (field.name === settings.discriminator?.value) return 'discriminator';
  if (has(settings.omit, field.name)) return 'omitted';
  if (!settings.pick) return undefined;
  field.picked = listed(settings.pick).find(({ value }) => value === field.name);
  field.isAskedFor ||= field.picked !== undefined;
  return field.picked ? undefined : 'unpicked';
}

/** Decides what kind of field it is, or why it is left out. */
function settle(field: DraftField, draft: DraftInput, context: Context): Reason | undefined {
  const { source } = field;
  if (!source) return undefined;
  if (source.name.startsWith('__')) return 'reserved';
  const role = draft.key.includes(source) ? 'key' : source === draft.version ? 'version' : undefined;
  if (!role && holdsPosition(source, draft, context)) return 'position';
  if (source.readonly && !role) return 'readonly';
  if (!field.isAskedFor) {
    if (source.computed) return 'computed';
    if (source.hasArguments) return 'arguments';
    // A subgraph marks the key of another subgraph's entity @external, and still needs it.
    if (source.guard && !(role && source.guard === 'external')) return 'guarded';
  }
  if (role) {
    field.kind = role;
    field.unwritten =
      source.readonly || source.computed || context.types.aliasesOf(source).some((other) => other.readonly);
    return undefined;
  }
  if (protectedAlias(field, draft, context)) return 'alias';
  if (!isLeaf(source.target)) return openChild(field, source, draft, context);
  field.kind = has(draft.storage.merge, source.name) ? 'json' : 'scalar';
  return undefined;
}

function setOptionality(field: DraftField, { request }: DraftInput): void {
  const { settings, isRoot, isCreatable, nesting } = request;

  const byDefault = !isRoot && (nesting === 'patch' || (identifies(field.kind) && isCreatable));
  if (settings.partial ? has(settings.partial, field.name) : byDefault) {
    field.required = false;
    field.defaultValue = undefined;
  }
  if (has(settings.required, field.name) && field.kind !== 'remove') {
    field.required = true;
    field.optionalForRemove = false;
  }
}

function makeRemovable(draft: DraftInput, { problems }: Context): void {
  const { spec, place } = draft.request;
  if (draft.fields.some((field) => field.name === REMOVE_FIELD)) {
    const message = `${spec.name} allows REMOVE on ${draft.source.name}, which adds "${REMOVE_FIELD}", but ${draft.source.name} has a field of that name. Omit it in the child config.`;
    problems.add('NAME_COLLISION', message, place);
    return;
  }
  for (const field of draft.fields) field.optionalForRemove = !identifies(field.kind);
  const field = newField(REMOVE_FIELD, 'remove');
  field.unwritten = true;
  draft.fields.push(field);
}
