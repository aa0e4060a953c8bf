import { makeExecutableSchema } from '@graphql-tools/schema';
import type { GraphQLSchema } from 'graphql';
import type { Options } from '../config/options.js';
import { deriveFiles } from '../files/derive-files.js';
import { attachModel } from './model-extension.js';

/** What stands beside a schema pointer in the codegen config, and what codegen adds to it. */
export interface LoaderOptions {
  readonly loader?: unknown;
  /** The options of `transform`, or the path of a file that holds them. */
  readonly patch?: Options | string;
  readonly cwd?: string;
  readonly ignore?: string | readonly string[];
}

/**
 * A schema loader for GraphQL Code Generator. It derives, so that every plugin sees ordinary inputs.
 * @example schema: { './schema/*.graphql': { loader: 'graphql-patch/loader' } }
 */
export default async function load(
  pointer: string,
  options: LoaderOptions = {},
  allPointers: Readonly<Record<string, LoaderOptions>> = {},
): Promise<GraphQLSchema | undefined> {
  // An input and its source may be behind different pointers, so the first call loads them all.
  const siblings = Object.entries(allPointers).filter(([, { loader }]) => loader === options.loader);
  const pointers = siblings.length > 0 ? siblings : [[pointer, options] as const];
  if (pointers[0]?.[0] !== pointer) return undefined;

  const { cwd = process.cwd(), ignore = [] } = options;
  const [patch, ...others] = pointers.flatMap(([, each]) => each.patch ?? []);
  if (others.some((other) => JSON.stringify(other) !== JSON.stringify(patch))) {
    throw new Error(
      'graphql-patch/loader derives all its pointers together, but they have different patch options. Give them once.',
    );
  }
  const patterns = [
    ...pointers.map(([pattern]) => pattern),
    ...[ignore].flat().map((pattern) => `!${pattern}`),
  ];
  const { document, model } = await deriveFiles({ patterns, options: patch, cwd });
  // As codegen's own loaders do, this lets federation's undeclared directives and lone extensions pass.
  const schema = makeExecutableSchema({
    typeDefs: document,
    assumeValidSDL: true,
    convertExtensions: true,
  } as never);
  attachModel(schema, model);
  return schema;
}
