import type { InputValueDefinitionNode } from 'graphql';
import { has, type WriteSpec } from '../../config/spec.js';
import { REMOVE_FIELD } from '../../model/model.js';
import { suggest } from '../../model/suggest.js';
import { asNodes } from '../source/connections.js';
import type { SourceField } from '../source/source-type.js';
import {
  type Context,
  type DraftField,
  type DraftInput,
  type LeftOut,
  newField,
  type Reason,
} from './draft-input.js';
import { configFor } from './scope.js';

const NO_WRITERS: readonly DraftField[] = [];

/** The body fields with `@writes`, each with the source field that it picks. */
export function writersOf(
  draft: DraftInput,
  body: readonly InputValueDefinitionNode[],
  context: Context,
): readonly DraftField[] {
  const { isRoot, spec } = draft.request;
  if (!isRoot || spec.writes.size === 0) return NO_WRITERS;
  return body.flatMap((node) => {
    const name = node.name.value;
    const writes = spec.writes.get(name);
    const source = writes && findWritten(writes, draft, context);
    if (!source) return [];
    if (name === REMOVE_FIELD) {
      const message = `"${writes.subject}" removes an item from its list, so it cannot write a field. Give it another name.`;
      context.problems.add('NAME_COLLISION', message, node.name);
    }
    const field = newField(name, 'scalar', asNodes(source, context.types) ?? source);
    return [{ ...field, body: node, writes, picked: writes.field, isAskedFor: true }];
  });
}

function findWritten(
  { subject, field }: WriteSpec,
  { source, request }: DraftInput,
  { types, problems }: Context,
): SourceField | undefined {
  const fields = types.fieldsOf(source);
  if (fields.has(field.value)) return fields.get(field.value);
  const renamed = request.base?.fields.find(({ name }) => name === field.value)?.source;
  const hint = renamed
    ? ` Name the source field, "${renamed.name}".`
    : suggest(field.value, fields.keys()) || ' Name one of its fields.';
  const message = `"${subject}" writes "${field.value}", but ${source.name} has no field of that name.${hint}`;
  problems.add('UNKNOWN_FIELD', message, field.node);
  return undefined;
}

/** Why a setting keeps a writer from its source field. A pick would get a computed one in, never to be written. */
export function refusalOf(
  { source }: DraftField,
  { request: { settings, base } }: DraftInput,
): Reason | undefined {
  if (!source) return undefined;
  if (has(settings.omit, source.name)) return 'omitted';
  if (source.computed) return 'computed';
  const inherited = base?.leftOut.find(({ name, writes }) => name === source.name && !writes)?.reason;
  return inherited === 'omitted' || inherited === 'discriminator' ? inherited : undefined;
}

/** Leaves out a field whose name a writer takes, or whose source one writes while nothing asks for its own name. */
export function givesWay(
  { name, source, body, picked, writes }: DraftField,
  unselected: Reason | undefined,
  writers: readonly DraftField[],
  { leftOut }: DraftInput,
): boolean {
  const namesake = writers.find((writer) => writer.name === name);
  if (namesake && (!source || writes || namesake.source?.name === source.name)) return true;
  const names = writers.filter((writer) => writer.source?.name === source?.name).map((writer) => writer.name);
  const isRenamed = names.length > 0 && !writes && unselected !== 'omitted';
  if (isRenamed && !picked && (!body || namesake || unselected)) {
    leftOut.push({ name, source, reason: 'renamed', writers: names });
    return true;
  }
  if (namesake && !unselected) leftOut.push({ name, source, reason: 'shadowed', picked });
  return namesake !== undefined && !unselected;
}

/** What the base left out. A source field counts as renamed only by the writers that this draft kept. */
export function stillLeftOut(base: DraftInput, { fields }: DraftInput): LeftOut[] {
  return base.leftOut.flatMap((field) => {
    const writers = field.writers?.filter((writer) => fields.some(({ name }) => name === writer));
    if (writers?.length === field.writers?.length) return field;
    return writers?.length ? { ...field, writers } : [];
  });
}

/** Makes each connection the list of its nodes, where a writer writes it or a child config names it with their type. */
export function openConnections(
  fields: DraftField[],
  writers: readonly DraftField[],
  { request: { scope } }: DraftInput,
  { types }: Context,
): void {
  for (const [index, field] of fields.entries()) {
    const nodes = field.source && asNodes(field.source, types);
    if (!nodes) continue;
    const held = nodes.target ? [nodes.target, ...types.membersOf(nodes.target)] : [];
    const isOpened =
      writers.some(({ source }) => source?.name === nodes.name) ||
      held.some((type) => type !== field.source?.target && configFor(scope, type, nodes)?.field);
    if (isOpened) fields[index] = { ...field, source: nodes };
  }
}
