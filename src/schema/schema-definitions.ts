import { astFromInputField, getDocumentNodeFromSchema, makeDirectiveNode } from '@graphql-tools/utils';
import * as graphql from 'graphql';
import {
  type ConstDirectiveNode,
  type ConstValueNode,
  type DefinitionNode,
  type GraphQLInputField,
  type GraphQLSchema,
  type GraphQLType,
  Kind,
  type NameNode,
} from 'graphql';

interface Node {
  readonly name?: NameNode | undefined;
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
  readonly fields?: readonly Node[] | undefined;
  readonly defaultValue?: ConstValueNode | undefined;
}

interface Element {
  readonly astNode?: Node | null | undefined;
  readonly extensionASTNodes?: readonly Node[];
  readonly extensions?: Readonly<Record<string, unknown>> | null | undefined;
  readonly type?: GraphQLType;
  readonly defaultValue?: unknown;
  readonly default?: { readonly value?: unknown } | undefined;
  getFields?(): Readonly<Record<string, Element>>;
}

/** A built schema as definitions. Names and directives that came from SDL keep their place in it, for errors. */
export function schemaDefinitions(schema: GraphQLSchema): DefinitionNode[] {
  return getDocumentNodeFromSchema(schema).definitions.map((definition) => {
    if (definition.kind === Kind.DIRECTIVE_DEFINITION) return definition;
    const element = 'name' in definition ? schema.getType(definition.name?.value ?? '') : schema;
    return restore(definition as Node, element, schema) as DefinitionNode;
  });
}

/** Puts back what is lost when an element becomes a node. */
function restore(node: Node, element: Element | null | undefined, schema: GraphQLSchema): Node {
  if (!element) return node;
  const name = element.astNode?.name;
  const defaultValue = typedDefault(element) ?? node.defaultValue ?? legacyDefault(element, schema);
  const fields = element.getFields?.();
  return {
    ...node,
    ...(name && name.value === node.name?.value && { name }),
    directives: directivesOf(node, element),
    ...(defaultValue && { defaultValue }),
    ...(node.fields && {
      fields: node.fields.map((field) => restore(field, fields?.[field.name?.value ?? ''], schema)),
    }),
  };
}

function directivesOf(
  node: Node,
  { astNode, extensionASTNodes = [], extensions }: Element,
): ConstDirectiveNode[] {
  const written = [astNode, ...extensionASTNodes].flatMap((each) => each?.directives ?? []);
  const listed: readonly { name: string; args?: Record<string, unknown> }[] = Array.isArray(
    extensions?.directives,
  )
    ? extensions.directives
    : [];
  // graphql-tools knows only the map form, and takes the indexes of a list for names.
  const others = [
    ...(node.directives ?? []).filter(({ name }) => !/^\d/.test(name.value)),
    ...listed.map(({ name, args }) => makeDirectiveNode<ConstDirectiveNode>(name, args ?? {})),
  ];
  return [
    ...written,
    ...others.filter(({ name }) => !written.some((each) => each.name.value === name.value)),
  ];
}

/** graphql 17 still honours a `defaultValue`, but graphql-tools reads it only from a field without `default`. */
function legacyDefault({ type, defaultValue }: Element, schema: GraphQLSchema): ConstValueNode | undefined {
  if (defaultValue === undefined) return undefined;
  return astFromInputField({ name: 'field', type, defaultValue } as GraphQLInputField, schema).defaultValue;
}

/** graphql-tools writes the `default` of graphql 17 without its type, which makes an enum value a string. */
function typedDefault({ type, default: given }: Element): ConstValueNode | undefined {
  if (given?.value === undefined) return undefined;
  const valueToLiteral: ((value: unknown, type: unknown) => ConstValueNode | undefined) | undefined =
    Reflect.get(graphql, 'valueToLiteral');
  return valueToLiteral?.(given.value, type);
}
