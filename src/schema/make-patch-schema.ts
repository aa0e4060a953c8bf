import { type IExecutableSchemaDefinition, makeExecutableSchema } from '@graphql-tools/schema';
import { type GraphQLSchema, isSchema } from 'graphql';
import type { Options } from '../config/options.js';
import { deriveDocument } from './derive-document.js';
import { type Resolver, withPatches } from './guard-inputs.js';
import { patchesFor } from './passes.js';
import { deriveSchema } from './transform-schema.js';
import { readTypeSource, type TypeSource } from './type-source.js';

/** The options of `makeExecutableSchema`. */
const PASSED_ON = [
  'resolvers',
  'resolverValidationOptions',
  'inheritResolversFromInterfaces',
  'updateResolversInPlace',
  'schemaExtensions',
  'defaultFieldResolver',
  'assumeValid',
  'assumeValidSDL',
  'noLocation',
  'commentDescriptions',
  'allowLegacySDLEmptyFields',
  'allowLegacySDLImplementsInterfaces',
  'experimentalFragmentVariables',
] as const;

export interface PatchSchemaDefinition<Context = unknown>
  extends Options,
    Pick<IExecutableSchemaDefinition<Context>, Exclude<(typeof PASSED_ON)[number], 'resolvers'>> {
  readonly typeDefs: TypeSource;
  /** A resolver map, or several, as `makeExecutableSchema` takes them. */
  readonly resolvers?: object | readonly object[];
}

/**
 * `transform`, `makeExecutableSchema` and `guardInputs` in one call. It takes the options of the first two.
 * @example const yoga = createYoga({ schema: makePatchSchema({ typeDefs, resolvers }) });
 */
export function makePatchSchema<Context = unknown>({
  typeDefs: source,
  ...options
}: PatchSchemaDefinition<Context>): GraphQLSchema {
  const passedOn = Object.fromEntries(
    PASSED_ON.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]),
  );
  const fallback = options.defaultFieldResolver as Resolver | undefined;
  // A schema on its own keeps its resolvers and scalars. Among other typeDefs, only its SDL counts.
  if (isSchema(source)) {
    const schema = makeExecutableSchema({ ...passedOn, typeDefs: source });
    return deriveSchema(schema, options, { fallback, otherOptions: PASSED_ON });
  }
  const { typeDefs, earlier } = readTypeSource(source, options.noLocation);
  const derived = deriveDocument(typeDefs, options, earlier, { otherOptions: PASSED_ON });
  const schema = makeExecutableSchema({ ...passedOn, typeDefs: derived.document });
  return withPatches(schema, patchesFor(derived), derived.config.guard, fallback);
}
