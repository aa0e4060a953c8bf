import { type IExecutableSchemaDefinition, makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import type { Options } from '../config/options.js';
import type { TypeDefs } from './derive-document.js';
import { withPatches } from './guard-inputs.js';
import { transform } from './transform.js';

export interface PatchSchemaDefinition extends Options {
  readonly typeDefs: TypeDefs;
  /** A resolver map, or several, as `makeExecutableSchema` takes them. */
  readonly resolvers?: object | readonly object[];
}

/**
 * `transform`, `makeExecutableSchema` and `guardInputs` in one call.
 * @example const yoga = createYoga({ schema: makePatchSchema({ typeDefs, resolvers }) });
 */
export function makePatchSchema({
  typeDefs,
  resolvers = {},
  ...options
}: PatchSchemaDefinition): GraphQLSchema {
  const derived = transform(typeDefs, options);
  const schema = makeExecutableSchema({
    typeDefs: derived.typeDefs,
    resolvers: resolvers as IExecutableSchemaDefinition['resolvers'],
  });
  return withPatches(schema, derived.patches, options.guard ?? true);
}
