import { addTypes, MapperKind, mapSchema } from '@graphql-tools/utils';
import {
  type ConstDirectiveNode,
  type GraphQLArgumentConfig,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLSchema,
  getNamedType,
  isInputObjectType,
  isSchema,
  Kind,
  valueFromAST,
} from 'graphql';
import type { Options } from '../config/options.js';
import { directiveNames, prefixed } from '../config/read-directives.js';
import { buildInputs } from './build-inputs.js';
import { type Background, deriveDocument } from './derive-document.js';
import { exposedFields, type PropertyOf, pothosProperty } from './exposed-fields.js';
import { type Resolver, withPatches } from './guard-inputs.js';
import { earlierPass, patchesFor } from './passes.js';
import { schemaDefinitions } from './schema-definitions.js';

/**
 * Derives and guards the inputs of a schema that is already built, such as a code-first one.
 * Its resolvers, scalars, enum values and extensions are kept.
 * @example transformSchema(builder.toSchema(), { inputs: { UserPatch: patch('User') } })
 */
export function transformSchema(schema: GraphQLSchema, options?: Options): GraphQLSchema {
  if (!isSchema(schema))
    throw new TypeError('transformSchema takes a GraphQLSchema. For SDL, use transform or makePatchSchema.');
  return deriveSchema(schema, options);
}

interface Builder extends Pick<Background, 'otherOptions'> {
  readonly propertyOf?: PropertyOf;
  /** The resolver that it gave to the fields that had none. */
  readonly fallback?: Resolver | undefined;
}

/** `transformSchema`, for a caller that knows more about how the schema was built. */
export function deriveSchema(
  schema: GraphQLSchema,
  options: Options | undefined,
  { propertyOf = pothosProperty, fallback, otherOptions }: Builder = {},
): GraphQLSchema {
  const pass = deriveDocument(
    { kind: Kind.DOCUMENT, definitions: schemaDefinitions(schema) },
    options,
    earlierPass(schema),
    {
      exposed: exposedFields(schema, propertyOf),
      otherOptions,
    },
  );
  const { definitions, inputs } = pass;
  const prefix = pass.config.directivePrefix;
  const ours = new Set(directiveNames(prefix).keys());
  // A @writes that the schema defines for itself is still among the definitions.
  const writes = prefixed(prefix, 'writes');
  const isTheirs = definitions.some(
    (node) => node.kind === Kind.DIRECTIVE_DEFINITION && node.name.value === writes,
  );
  const oursInBody = isTheirs ? ours : new Set([...ours, writes]);
  const kept = new Set(definitions.flatMap((node) => ('name' in node ? (node.name?.value ?? []) : [])));
  const isSupport = (name: string): boolean => !kept.has(name) && !inputs.has(name) && !name.startsWith('__');

  const stripped = mapSchema(schema, {
    [MapperKind.DIRECTIVE]: (directive) => (oursInBody.has(directive.name) ? null : undefined),
    [MapperKind.ENUM_TYPE]: ({ name }) => (isSupport(name) ? null : undefined),
    [MapperKind.INPUT_OBJECT_TYPE]: (type) =>
      isSupport(type.name) ? null : new GraphQLInputObjectType(withoutDirectives(type.toConfig(), ours)),
    [MapperKind.FIELD]: (field) => withoutDirectives(field, ours),
    [MapperKind.INPUT_OBJECT_FIELD]: (field, _, type) =>
      withoutDirectives(field, inputs.has(type) ? oursInBody : ours),
  });
  const derived = addTypes(stripped, buildInputs(stripped, [...inputs.values()].flat()));
  return withPatches(
    mapSchema(derived, { [MapperKind.ARGUMENT]: reread, [MapperKind.INPUT_OBJECT_FIELD]: reread }),
    patchesFor(pass),
    pass.config.guard,
    fallback,
  );
}

/** graphql 16 read default values while the declared inputs were still empty. graphql 17 keeps them as written. */
function reread<T extends GraphQLArgumentConfig | GraphQLInputFieldConfig>(config: T): T {
  const written = config.astNode?.defaultValue;
  if (!written || 'default' in config || !isInputObjectType(getNamedType(config.type))) return config;
  return { ...config, defaultValue: valueFromAST(written, config.type) };
}

interface Directed {
  readonly astNode?: { readonly directives?: readonly ConstDirectiveNode[] | undefined } | null | undefined;
  readonly extensions?: Readonly<Record<string, unknown>> | null | undefined;
}

/** Schema-first tools keep directives in the AST, and code-first ones in `extensions.directives`. */
function withoutDirectives<T extends Directed>(config: T, names: ReadonlySet<string>): T {
  const { astNode, extensions } = config;
  const listed = extensions?.directives as Record<string, unknown> | { name: string }[] | undefined;
  const directives = Array.isArray(listed)
    ? listed.filter(({ name }) => !names.has(name))
    : Object.fromEntries(Object.entries(listed ?? {}).filter(([name]) => !names.has(name)));
  return {
    ...config,
    astNode: astNode && {
      ...astNode,
      directives: astNode.directives?.filter(({ name }) => !names.has(name.value)),
    },
    extensions: listed ? { ...extensions, directives } : extensions,
  };
}
