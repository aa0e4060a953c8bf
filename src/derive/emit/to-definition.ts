import {
  type ConstDirectiveNode,
  type InputObjectTypeDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
  type StringValueNode,
  type TypeNode,
} from 'graphql';
import { identifies } from '../../model/model.js';
import { type Context, type DraftField, type DraftInput, holdsEntities } from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import { becomesOneOf } from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';
import { listLevels, nameNode, typeNode, withNullability } from '../source/type-nodes.js';

const ONE_OF: ConstDirectiveNode = { kind: Kind.DIRECTIVE, name: nameNode('oneOf'), arguments: [] };
const NO_DIRECTIVES: readonly ConstDirectiveNode[] = [];
const NOT_NULL = text('May be omitted, but not null.');
const REQUIRED_UNLESS_REMOVED = text('Required unless `_remove` is true. Not null.');
const REMOVES = text('Set to true to remove the item with this key.');

/** By declared input, its definition and those of its children. A name that drafts share is written once. */
export function toDefinitions(
  published: ReadonlyMap<string, readonly DraftInput[]>,
  names: InputNames,
  context: Context,
): Map<string, InputObjectTypeDefinitionNode[]> {
  const inputs = new Map<string, InputObjectTypeDefinitionNode[]>();
  for (const [name, reached] of published) {
    const printed = reached.filter(
      (draft) => names.drafts.get(draft.name)?.[0] === draft && !context.earlier.definitions.has(draft.name),
    );
    inputs.set(
      name,
      printed.map((draft) => toDefinition(draft, context)),
    );
  }
  return inputs;
}

function toDefinition(draft: DraftInput, { types, config }: Context): InputObjectTypeDefinitionNode {
  const { source, request } = draft;
  const declared = request.isRoot ? request.spec.definition : undefined;
  const [first] = source.nodes;
  const description =
    declared?.description ?? (first && 'description' in first ? first.description : undefined);
  const directives = declared?.directives ?? [];
  const addsOneOf =
    config.oneOf && becomesOneOf(source) && !directives.some(({ name }) => name.value === 'oneOf');
  return {
    ...declared,
    kind: Kind.INPUT_OBJECT_TYPE_DEFINITION,
    description,
    name: declared?.name ?? nameNode(draft.name),
    directives: addsOneOf ? [...directives, ONE_OF] : directives,
    fields: draft.fields.map((field) => fieldDefinition(field, types)),
  };
}

export function fieldDefinition(field: DraftField, types: TypeIndex): InputValueDefinitionNode {
  const { source, body, defaultValue } = field;
  const node = body ?? source?.node;
  const nonNull = field.required && !field.optionalForRemove;
  return {
    kind: Kind.INPUT_VALUE_DEFINITION,
    description: joinText(body?.description ?? source?.node.description, noteFor(field)),
    name: node?.name ?? nameNode(field.name),
    type: withNullability(typeOf(field), nonNull),
    defaultValue,
    directives: node?.directives?.length ? keptDirectives(node.directives, field, types) : NO_DIRECTIVES,
  };
}

function keptDirectives(
  directives: readonly ConstDirectiveNode[],
  field: DraftField,
  types: TypeIndex,
): ConstDirectiveNode[] {
  const mayDeprecate = !field.required || field.optionalForRemove || field.defaultValue !== undefined;
  return directives.filter(({ name: { value } }) =>
    value === 'deprecated' ? mayDeprecate : field.body !== undefined || types.inputFieldDirectives.has(value),
  );
}

export function typeOf({ name, kind, source, body, child, use }: DraftField): TypeNode {
  if (body) return body.type;
  if (kind === 'remove') return typeNode('Boolean');
  if (source && kind !== 'child' && kind !== 'link') return source.node.type;
  const levels = source ? listLevels(source.node.type) : [];
  // An item of an entity list says what to do with one child; a null would say nothing.
  const items = kind === 'link' || (child && holdsEntities(child)) ? levels.map(() => true) : levels;
  return typeNode(kind === 'link' ? 'ID' : (use?.value ?? child?.name ?? name), items);
}

/** Whether the field refuses `null` even where it is optional. */
export function isNonNullAtSource({ source, body }: DraftField): boolean {
  return source ? source.nonNull : body?.type.kind === Kind.NON_NULL_TYPE;
}

function noteFor(field: DraftField): StringValueNode | undefined {
  if (field.writes) return undefined;
  if (field.kind === 'remove') return field.body ? undefined : REMOVES;
  if (field.required)
    return field.optionalForRemove ? (field.defaultValue ? NOT_NULL : REQUIRED_UNLESS_REMOVED) : undefined;
  // A null key or version counts as absent, so the note would be untrue.
  return !identifies(field.kind) && isNonNullAtSource(field) ? NOT_NULL : undefined;
}

function text(value: string): StringValueNode {
  return { kind: Kind.STRING, value, block: true };
}

function joinText(
  first: StringValueNode | undefined,
  second: StringValueNode | undefined,
): StringValueNode | undefined {
  if (!first?.value || !second) return second ?? first;
  return { kind: Kind.STRING, value: `${first.value}\n\n${second.value}`, block: first.block };
}
