import {
  type ConstDirectiveNode,
  type DefinitionNode,
  type DirectiveDefinitionNode,
  type FieldDefinitionNode,
  type InputValueDefinitionNode,
  Kind,
} from 'graphql';
import { INPUT_KINDS } from './declaration.js';
import type { Problems } from './derive-error.js';
import type { FieldConfig, InputKind } from './options.js';
import { type Config, propertyName } from './read-options.js';
import { readWrites, type Writes } from './read-writes.js';
import { argumentsOf, objectOf, printArguments } from './setting-readers.js';

type FieldMark = 'readonly' | 'computed' | 'property';
type Field = FieldDefinitionNode | InputValueDefinitionNode;

interface Directed {
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
}

/** What the user's directives say, and the document without them. */
export interface Directives extends Writes {
  /** By input name. */
  readonly inputs: Map<string, { readonly kind: InputKind; readonly node: ConstDirectiveNode }>;
  /** By coordinate. */
  readonly fields: Map<string, FieldConfig>;
}

const FIELD_MARKS: readonly FieldMark[] = ['readonly', 'computed', 'property'];
const SUPPORT_TYPES = ['GraphQLPatchChild', 'GraphQLPatchMode', 'GraphQLPatchOperation'];
const PREFIX_FIX = "If it is your own directive, set directivePrefix (such as 'gp') to rename ours.";

const noArguments = objectOf({});
const propertyArguments = objectOf({ name: propertyName }, ['name']);

/** What each of our directives is, by its name under this prefix. */
export function directiveNames(prefix: string): Map<string, InputKind | FieldMark> {
  return new Map([...INPUT_KINDS, ...FIELD_MARKS].map((kind) => [prefixed(prefix, kind), kind]));
}

export function prefixed(prefix: string, name: string): string {
  return prefix ? prefix + name.charAt(0).toUpperCase() + name.slice(1) : name;
}

/** Takes our directives and their definitions out of a document. Untouched nodes are shared. */
export function readDirectives(
  all: readonly DefinitionNode[],
  prefix: string,
  problems: Problems,
  configured?: Config['inputs'],
): Directives {
  const ours = directiveNames(prefix);
  const inputs: Directives['inputs'] = new Map();
  const fields: Directives['fields'] = new Map();

  type Visit = (kind: InputKind | FieldMark, directive: ConstDirectiveNode) => void;

  function strip<T extends Directed>(node: T, visit: Visit): T {
    if (!node.directives || !hasOurs(node)) return node;
    for (const directive of node.directives) {
      const kind = ours.get(directive.name.value);
      if (kind) visit(kind, directive);
    }
    return { ...node, directives: node.directives.filter((directive) => !isOurs(directive)) };
  }

  function hasOurs({ directives }: Directed): boolean {
    return directives !== undefined && directives.length > 0 && directives.some(isOurs);
  }

  function isOurs(directive: ConstDirectiveNode): boolean {
    return ours.has(directive.name.value);
  }

  const misplaced: Visit = (kind, directive) => {
    const place = isFieldMark(kind) ? 'a field of a source type' : 'an input type';
    const message = `@${directive.name.value} belongs on ${place}. Move it there. ${PREFIX_FIX}`;
    problems.add('INVALID_CONFIG', message, directive);
  };

  function declare(name: string, kind: InputKind, node: ConstDirectiveNode): void {
    const first = inputs.get(name);
    if (first === undefined) inputs.set(name, { kind, node });
    else if (first.kind === kind) {
      if (printArguments(first.node) === printArguments(node)) return;
      // Joining their lists, as tools that merge files do, could allow what neither of them does.
      const message = `${name} has @${node.name.value} twice, with different arguments. Keep one, or rename one of the inputs.`;
      problems.add('NAME_COLLISION', message, node);
    } else {
      const message = `${name} has both @${first.node.name.value} and @${node.name.value}, but an input takes one. Use @patch, which can pick, omit, make partial and require at once, or derive one input from another.`;
      problems.add('INVALID_CONFIG', message, node);
    }
  }

  function readField(type: string, field: Field): Field {
    return strip(field, (kind, directive) => {
      if (!isFieldMark(kind)) return misplaced(kind, directive);
      const coordinate = `${type}.${field.name.value}`;
      const label = `${coordinate} @${directive.name.value}`;
      let mark: FieldConfig | undefined = { [kind]: true };
      if (kind === 'property') {
        const read = propertyArguments(argumentsOf(directive), label, problems);
        mark = read && { property: read.name };
      } else noArguments(argumentsOf(directive), label, problems);
      fields.set(coordinate, { ...fields.get(coordinate), ...mark });
    });
  }

  function readDefinition(definition: DefinitionNode): DefinitionNode {
    const name = 'name' in definition ? (definition.name?.value ?? '') : '';
    const isInput =
      definition.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION ||
      definition.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION;
    const node = strip(definition as DefinitionNode & Directed, (kind, directive) =>
      isInput && !isFieldMark(kind) ? declare(name, kind, directive) : misplaced(kind, directive),
    );
    if ('values' in node) for (const value of node.values ?? []) strip(value, misplaced);
    if (!('fields' in node) || !node.fields) return node;
    const before: readonly Field[] = node.fields;
    for (const field of before) {
      if ('arguments' in field && field.arguments)
        for (const argument of field.arguments) strip(argument, misplaced);
    }
    if (!before.some(hasOurs)) return node;
    return { ...node, fields: before.map((field) => readField(name, field)) } as DefinitionNode;
  }

  const definitions: DefinitionNode[] = [];
  // With a prefix, the unprefixed definitions are the user's to keep, and they need their types.
  let keepSupportTypes = false;
  for (const definition of all) {
    if (definition.kind === Kind.DIRECTIVE_DEFINITION) {
      const kind = ours.get(definition.name.value);
      if (!kind) {
        keepSupportTypes ||= hasArgument(definition, 'children') && hasArgument(definition, 'of');
        definitions.push(definition);
      } else if (!definesOurs(definition, kind)) {
        const message = `The schema defines its own @${definition.name.value}, a name that graphql-patch uses. Set directivePrefix (such as 'gp') to rename ours.`;
        problems.add('INVALID_CONFIG', message, definition.name);
      }
    } else definitions.push(readDefinition(definition));
  }
  const isKept = (node: DefinitionNode): boolean =>
    keepSupportTypes || !('name' in node && SUPPORT_TYPES.includes(node.name?.value ?? ''));
  const isDeclared = (name: string): boolean => inputs.has(name) || Boolean(configured?.has(name));
  const writes = readWrites(definitions.filter(isKept), prefixed(prefix, 'writes'), isDeclared, problems);
  return { ...writes, inputs, fields };
}

function isFieldMark(kind: string): kind is FieldMark {
  return FIELD_MARKS.includes(kind as FieldMark);
}

function hasArgument(definition: DirectiveDefinitionNode, name: string): boolean {
  return definition.arguments?.some((argument) => argument.name.value === name) ?? false;
}

function definesOurs(definition: DirectiveDefinitionNode, kind: InputKind | FieldMark): boolean {
  if (!isFieldMark(kind)) return hasArgument(definition, 'of');
  const names = (definition.arguments ?? []).map((argument) => argument.name.value).join();
  const onFields = definition.locations.every(({ value }) => value.endsWith('FIELD_DEFINITION'));
  return onFields && names === (kind === 'property' ? 'name' : '');
}
