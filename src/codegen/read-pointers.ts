import { isDocumentString, type Source as Loaded } from '@graphql-tools/utils';
import { type GraphQLSchema, print } from 'graphql';
import { findFiles } from '../files/find-files.js';
import { followImports } from '../files/follow-imports.js';
import { CODE_FILE, readSources } from '../files/read-sources.js';
import { documentOf, printedSource, type SchemaPart, schemaPart } from '../files/schema-part.js';
import { schemaDefinitions } from '../schema/schema-definitions.js';
import type { LoaderOptions, Pointers } from './loader-options.js';

export interface ReadPointers {
  readonly parts: readonly SchemaPart[];
  /** Those among the parts that came built, such as a code-first one. */
  readonly schemas: readonly GraphQLSchema[];
  /** The locations that codegen reads too, as their pointers do not reach our loader. */
  readonly readTwice: readonly string[];
}

/** A URL, `git:`, `github:`, a registry, or a component whose tags only graphql-tools finds. */
const NOT_FOR_FILES = /^[a-z][a-z+]+:|^apollo-engine$|\.(vue|svelte|astro|g[jt]s)$/i;

/** Codegen parses SDL that stands in place of a pointer, whatever loader is named beside it. */
export function reachesLoader(pointer: string, options: LoaderOptions, loader: unknown): boolean {
  return options.loader === loader && !isDocumentString(pointer);
}

/** Reads the files behind our pointers as the CLI does, and all else with codegen's own loaders. */
export async function readPointers(
  pointers: Pointers,
  loader: unknown,
  shared: LoaderOptions,
): Promise<ReadPointers> {
  const { cwd = process.cwd(), ignore = [], pathAliases } = shared;
  const entries = Object.entries(pointers);
  const ours = entries.filter(([pointer, options]) => reachesLoader(pointer, options, loader));
  const patterns = ours
    .filter(
      ([pointer, { noPluck = shared.noPluck }]) =>
        !NOT_FOR_FILES.test(pointer) && !(noPluck && CODE_FILE.test(pointer)),
    )
    .map(([pointer]) => pointer);
  const ignored = [shared, ...ours.map(([, options]) => options)]
    .flatMap((each) => each.ignore ?? ignore)
    .map((pattern) => `!${pattern}`);
  const files = patterns.length > 0 ? await findFiles([...patterns, ...ignored], cwd) : [];
  const aliases = ours.find(([, options]) => options.pathAliases)?.[1].pathAliases ?? pathAliases;
  const parts = [...(await followImports(await readSources(files, cwd), { cwd, pathAliases: aliases }))];
  const read = new Set(parts.map(({ location }) => location));

  const schemas: GraphQLSchema[] = [];
  const readTwice: string[] = [];
  for (const [pointer, options] of entries) {
    // Code is run only if no file of its pointer has a tag, so that a glob over a server does not start it.
    if (patterns.includes(pointer) && !(await isBareCode(pointer, read, ignored, cwd))) continue;
    const own = options.loader === loader ? { ...options, loader: undefined } : options;
    for (const loaded of await loadStock(pointer, own, shared)) {
      const { location = pointer } = loaded;
      if (!reachesLoader(pointer, options, loader)) readTwice.push(location);
      if (files.includes(location) && read.has(location)) continue;
      if (loaded.schema) schemas.push(loaded.schema);
      parts.push(toPart(location, loaded));
    }
  }
  return { parts, schemas, readTwice };
}

async function isBareCode(
  pointer: string,
  read: ReadonlySet<string>,
  ignored: readonly string[],
  cwd: string,
): Promise<boolean> {
  const files = await findFiles([pointer, ...ignored], cwd).catch(() => []);
  return files.length > 0 && files.every((file) => CODE_FILE.test(file) && !read.has(file));
}

async function loadStock(pointer: string, own: LoaderOptions, shared: LoaderOptions): Promise<Loaded[]> {
  const tools = await import('@graphql-tools/load').catch(() => {
    throw new Error(
      `Reading ${pointer} needs the package @graphql-tools/load, which comes with codegen. Install it.`,
    );
  });
  const options = {
    ...shared,
    loaders: shared.loaders ?? [],
    ignore: [shared.ignore ?? []].flat(),
    cache: {},
  };
  try {
    return await tools.loadTypedefs({ [pointer]: own }, options as never);
  } catch (error) {
    // Codegen lets one pointer among several match nothing.
    if (error instanceof Error && error.name === 'NoTypeDefinitionsFound') return [];
    throw error;
  }
}

function toPart(location: string, { schema, document = documentOf([]) }: Loaded): SchemaPart {
  if (schema)
    return schemaPart(location, printedSource(print(documentOf(schemaDefinitions(schema))), location));
  if (document.definitions.every(({ loc }) => loc)) return { location, sdl: document };
  return schemaPart(location, printedSource(print(document), location));
}
