import { getDocumentNodeFromSchema } from '@graphql-tools/utils';
import type { ConstDirectiveNode, DefinitionNode, GraphQLSchema, NameNode } from 'graphql';

interface Node {
  readonly name?: NameNode | undefined;
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
  readonly fields?: readonly Node[] | undefined;
}

interface Element {
  readonly astNode?: Node | null | undefined;
  readonly extensionASTNodes?: readonly Node[];
  getFields?(): Readonly<Record<string, Element>>;
}

/** A built schema as definitions. Names and directives that came from SDL keep their place in it, for errors. */
export function schemaDefinitions(schema: GraphQLSchema): DefinitionNode[] {
  return getDocumentNodeFromSchema(schema).definitions.map((definition) => {
    const isType = definition.kind !== 'DirectiveDefinition' && 'name' in definition;
    return isType
      ? (withPlaces(definition as Node, schema.getType(definition.name?.value ?? '')) as DefinitionNode)
      : definition;
  });
}

function withPlaces(node: Node, element: Element | null | undefined): Node {
  if (!element?.astNode) return node;
  const written = [element.astNode, ...(element.extensionASTNodes ?? [])].flatMap(
    ({ directives }) => directives ?? [],
  );
  const isWritten = ({ name }: ConstDirectiveNode): boolean =>
    written.some((each) => each.name.value === name.value);
  const fields = element.getFields?.();
  return {
    ...node,
    name: element.astNode.name?.value === node.name?.value ? element.astNode.name : node.name,
    directives: [...written, ...(node.directives ?? []).filter((directive) => !isWritten(directive))],
    ...(node.fields && {
      fields: node.fields.map((field) => withPlaces(field, fields?.[field.name?.value ?? ''])),
    }),
  };
}
