import { type IExecutableSchemaDefinition, makeExecutableSchema } from '@graphql-tools/schema';
import { GraphQLError, type GraphQLSchema } from 'graphql';
import { DeriveError } from '../config/derive-error.js';
import type { Options } from '../config/options.js';
import type { TypeDefs } from './derive-document.js';
import { guardInputs } from './guard-inputs.js';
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
  try {
    const schema = makeExecutableSchema({
      typeDefs: derived.typeDefs,
      resolvers: resolvers as IExecutableSchemaDefinition['resolvers'],
    });
    return guardInputs(schema, derived.patches);
  } catch (error) {
    // graphql-js collects a schema's types by recursion.
    if (!(error instanceof RangeError)) throw error;
    const message = 'The schema chains more types than graphql-js can build. Shorten the longest chain.';
    throw new DeriveError([new GraphQLError(message, { extensions: { code: 'INVALID_CONFIG' } })]);
  }
}
