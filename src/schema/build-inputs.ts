import {
  GraphQLDeprecatedDirective,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  GraphQLNonNull,
  type GraphQLSchema,
  getDirectiveValues,
  type InputObjectTypeDefinitionNode,
  type InputValueDefinitionNode,
  isInputObjectType,
  Kind,
  specifiedScalarTypes,
  type TypeNode,
  valueFromAST,
} from 'graphql';

/** The derived inputs as types that refer to the schema's own scalars and enums. */
export function buildInputs(
  schema: GraphQLSchema,
  definitions: readonly InputObjectTypeDefinitionNode[],
): GraphQLInputObjectType[] {
  const built = new Map<string, GraphQLInputObjectType>();

  function typeOf(node: TypeNode): GraphQLInputType {
    if (node.kind === Kind.LIST_TYPE) return new GraphQLList(typeOf(node.type));
    if (node.kind === Kind.NON_NULL_TYPE)
      return new GraphQLNonNull(typeOf(node.type) as GraphQLInputObjectType);
    const name = node.name.value;
    return (built.get(name) ??
      schema.getType(name) ??
      specifiedScalarTypes.find((type) => type.name === name)) as GraphQLInputType;
  }

  function fieldOf(
    node: InputValueDefinitionNode,
    declared: GraphQLInputObjectType | undefined,
  ): GraphQLInputFieldConfig {
    const type = typeOf(node.type);
    return {
      type,
      description: node.description?.value,
      defaultValue: node.defaultValue && valueFromAST(node.defaultValue, type),
      deprecationReason: getDirectiveValues(GraphQLDeprecatedDirective, node)?.reason as string | undefined,
      extensions: declared?.getFields()[node.name.value]?.extensions,
      astNode: node,
    };
  }

  for (const node of definitions) {
    const name = node.name.value;
    const existing = schema.getType(name);
    const declared = isInputObjectType(existing) ? existing : undefined;
    const type = new GraphQLInputObjectType({
      name,
      description: node.description?.value,
      isOneOf: node.directives?.some((directive) => directive.name.value === 'oneOf'),
      fields: () =>
        Object.fromEntries((node.fields ?? []).map((field) => [field.name.value, fieldOf(field, declared)])),
      extensions: declared?.extensions,
      astNode: node,
    });
    built.set(name, type);
  }
  return [...built.values()];
}
