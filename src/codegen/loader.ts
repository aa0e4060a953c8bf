import { makeExecutableSchema } from '@graphql-tools/schema';
import { extractExtensionsFromSchema, getResolversFromSchema } from '@graphql-tools/utils';
import { type GraphQLSchema, Kind, Source } from 'graphql';
import { readConfig } from '../files/read-config.js';
import { deriveDocument } from '../schema/derive-document.js';
import { earlierPass } from '../schema/passes.js';
import { type DerivedSource, derivedSources } from './derived-sources.js';
import type { LoaderOptions, Pointers } from './loader-options.js';
import { attachModel } from './model-extension.js';
import { reachesLoader, readPointers } from './read-pointers.js';
import { serverPresetTypes } from './server-preset.js';

export type { LoaderOptions };

/**
 * A schema loader for GraphQL Code Generator. It derives, so that every plugin sees ordinary inputs.
 * @example schema: { './schema/*.graphql': { loader: 'graphql-patch/loader' } }
 */
export default async function load(
  pointer: string,
  options: LoaderOptions = {},
  allPointers: Pointers = {},
): Promise<GraphQLSchema | undefined> {
  const { loader } = options;
  const own = allPointers[pointer];
  const pointers = own ? { ...allPointers } : { [pointer]: options };
  // An input and its source may be behind different pointers, so the first call loads them all.
  const [first] = Object.entries(pointers).find((entry) => reachesLoader(...entry, loader)) ?? [];
  if (first !== pointer) return undefined;

  const [patch, ...others] = Object.values(pointers).flatMap((each) => each.patch ?? []);
  if (others.some((other) => JSON.stringify(other) !== JSON.stringify(patch))) {
    throw new Error(
      'graphql-patch/loader derives all its pointers together, but they have different patch options. Give them once.',
    );
  }
  // What stands beside this pointer, such as a URL's headers, is not for the others.
  const shared: LoaderOptions = Object.fromEntries(
    Object.entries(options).filter(
      ([name]) => name === 'cwd' || name === 'ignore' || !Object.hasOwn(own ?? {}, name),
    ),
  );
  const presets = serverPresetTypes(options);
  const { parts, schemas, readTwice } = await readPointers(pointers, loader, shared);
  const derived = deriveDocument(
    parts.map(({ sdl }) => sdl),
    await readConfig(patch, options.cwd ?? process.cwd()),
    onlyPass(schemas),
  );
  const sources = derivedSources(parts, derived);
  if (sources.length === 0)
    throw new Error(`There are no type definitions in ${Object.keys(pointers).join(', ')}.`);
  const schema = toSchema(sources, schemas);
  attachModel(schema, { model: derived.model, presets });

  // Codegen would merge its own reading into ours, which brings our directives back and hides the files from presets.
  for (const location of readTwice.filter((each) => each !== pointer))
    allPointers[location] = { ...allPointers[location], filterKinds: Object.values(Kind) };
  return schema;
}

function onlyPass(schemas: readonly GraphQLSchema[]): ReturnType<typeof earlierPass> {
  const [pass, other] = schemas.flatMap((schema) => earlierPass(schema) ?? []);
  if (!other) return pass;
  throw new Error(
    'Two of the schemas have patches of their own. Give each an output with its own schema pointer.',
  );
}

function toSchema(sources: readonly DerivedSource[], built: readonly GraphQLSchema[]): GraphQLSchema {
  const schema = makeExecutableSchema({
    typeDefs: sources.map(({ document }) => document),
    // Plugins read the values of a built schema's enums, and the TypeScript types of its scalars.
    resolvers: built.map((each) => getResolversFromSchema(each)),
    schemaExtensions: built.map((each) => extractExtensionsFromSchema(each)),
    resolverValidationOptions: { requireResolversToMatchSchema: 'ignore' },
    // As codegen's own loaders do, this lets federation's undeclared directives and lone extensions pass.
    assumeValidSDL: true,
    convertExtensions: true,
  } as never);
  schema.extensions = {
    ...schema.extensions,
    sources: sources.map(({ rawSDL, location }) => new Source(rawSDL, location)),
    extendedSources: sources,
  };
  return schema;
}
