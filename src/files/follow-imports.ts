import { type DefinitionNode, isExecutableDefinitionNode } from 'graphql';
import { addTo } from '../model/add-to.js';
import { FileError } from './file-error.js';
import { fileIdentity } from './file-identity.js';
import { type ImportLine, importedPath, importLines, type PathAliases } from './import-lines.js';
import { CODE_FILE, readSources } from './read-sources.js';
import { definitionsOf, documentOf, nameOf, type SchemaPart, shortPath } from './schema-part.js';
import { select, withDependencies } from './select-imports.js';

export interface ImportOptions {
  readonly cwd: string;
  readonly pathAliases?: PathAliases | undefined;
  /** Awaited before a file is read for an import. */
  readonly onImport?: ((path: string) => Promise<void>) | undefined;
}

interface File {
  readonly parts: readonly SchemaPart[];
  readonly imports: { readonly names: readonly string[]; readonly file: File; readonly place: string }[];
}

/**
 * These parts, then what their `# import` lines bring in. The importer of graphql-tools cannot serve: it refuses
 * directives that are not defined, drops a type that only `of:` names, and loses the places of what it keeps.
 */
export async function followImports(
  given: readonly SchemaPart[],
  options: ImportOptions,
): Promise<readonly SchemaPart[]> {
  if (!given.some((part) => linesToFollow(part).length > 0)) return given;
  const own = given.flatMap(definitionsOf);
  const defined = new Set(own.map(nameOf));
  // The line may be meant for another tool, and does no harm while the given files define all that it names.
  const isNeeded = (name: string): boolean => !defined.has(name.split('.')[0] ?? name);
  const { roots, others } = await readImported(given, isNeeded, options);

  const offers = offersOf([...roots, ...others]);
  for (const { names, file, place } of [...roots, ...others].flatMap(({ imports }) => imports)) {
    if (file.parts.some((part) => definitionsOf(part).length === 0)) continue;
    const absent = names.find(
      (name) => isNeeded(name) && select(name, [...(offers.get(file) ?? [])]).length === 0,
    );
    if (absent)
      throw new FileError(
        `${place} imports ${absent} from a file that does not define it. Correct the name or the path.`,
      );
  }
  const imported = others.flatMap(({ parts }) => parts);
  const taken = withDependencies(
    roots.flatMap((file) => [...(offers.get(file) ?? [])]),
    imported.flatMap(definitionsOf),
  );
  // A definition that is cut down to one field is a copy, which has the place of the whole.
  const byPlace = new Map<unknown, DefinitionNode[]>();
  for (const node of taken) addTo(byPlace, node.loc, node);
  const cut = (part: SchemaPart): SchemaPart =>
    'definitions' in part.sdl
      ? { ...part, sdl: documentOf(part.sdl.definitions.flatMap(({ loc }) => byPlace.get(loc) ?? [])) }
      : part;
  return [...given, ...imported.map(cut)];
}

/** The imports of a file of operations are fragments, which are no part of the schema. */
function linesToFollow(part: SchemaPart): ImportLine[] {
  const definitions = definitionsOf(part);
  const isOperations = definitions.length > 0 && definitions.every(isExecutableDefinitionNode);
  return isOperations || CODE_FILE.test(part.location) ? [] : importLines(part);
}

async function readImported(
  given: readonly SchemaPart[],
  isNeeded: (name: string) => boolean,
  { cwd, pathAliases, onImport }: ImportOptions,
): Promise<{ roots: File[]; others: File[] }> {
  const byFile = new Map<string, SchemaPart[]>();
  for (const part of given) addTo(byFile, await fileIdentity(part.location), part);
  const files = new Map(Array.from(byFile, ([id, parts]): [string, File] => [id, { parts, imports: [] }]));
  for (const { parts, imports } of files.values()) {
    for (const part of parts) {
      for (const { names, from, line } of linesToFollow(part)) {
        const place = `${shortPath(part.location, cwd)}:${line}`;
        const path = importedPath(from, part.location, cwd, pathAliases);
        const id = await fileIdentity(path);
        if (!files.has(id)) {
          await onImport?.(path);
          try {
            files.set(id, { parts: await readSources([path], cwd), imports: [] });
          } catch (error) {
            if (!(error instanceof FileError)) throw error;
            if (names.some(isNeeded)) throw new FileError(`${error.message} It is imported at ${place}.`);
          }
        }
        const file = files.get(id);
        if (file) imports.push({ names, file, place });
      }
    }
  }
  const all = [...files.values()];
  return { roots: all.slice(0, byFile.size), others: all.slice(byFile.size) };
}

/** What each file defines or imports. Files may import each other, so this goes round until nothing is added. */
function offersOf(files: readonly File[]): Map<File, Set<DefinitionNode>> {
  const offers = new Map(files.map((file) => [file, new Set(file.parts.flatMap(definitionsOf))]));
  for (let hasGrown = true; hasGrown; ) {
    hasGrown = false;
    for (const [{ imports }, offered] of [...offers].reverse()) {
      const before = offered.size;
      for (const { names, file } of imports) {
        const theirs = [...(offers.get(file) ?? [])];
        for (const node of names.flatMap((name) => select(name, theirs))) offered.add(node);
      }
      hasGrown ||= offered.size > before;
    }
  }
  return offers;
}
