import { Source } from 'graphql';
import { FileError, fileError } from './file-error.js';
import { STANDARD_INPUT } from './find-files.js';
import { introspectionSdl } from './introspection-sdl.js';
import { readStream, readText } from './read-text.js';
import { printedSource, type SchemaPart, schemaPart, shortPath } from './schema-part.js';

export const CODE_FILE = /\.[cm]?[jt]sx?$/;

/** The SDL in these files, each named as the user would write its path. Reports every unreadable file. */
export async function readSources(files: readonly string[], cwd: string): Promise<SchemaPart[]> {
  const parts: SchemaPart[] = [];
  const failures: string[] = [];
  for (const file of files) {
    try {
      for (const source of await readSource(file, cwd)) parts.push(schemaPart(file, source));
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      failures.push(error.message);
    }
  }
  if (failures.length > 0) throw new FileError(failures.join('\n'));
  return parts;
}

async function readSource(file: string, cwd: string): Promise<Source[]> {
  if (file === STANDARD_INPUT) return [new Source(await readStream(process.stdin, '<stdin>'), '<stdin>')];
  const name = shortPath(file, cwd);
  const text = await readText(file, name);
  if (/\.json$/i.test(file)) return [printedSource(introspectionSdl(text, name), name)];
  return CODE_FILE.test(file) ? pluck(text, name) : [new Source(text, name)];
}

/** The contents of `gql` tags, and of templates marked with a GraphQL comment. */
async function pluck(code: string, name: string): Promise<Source[]> {
  const plucker = await import('@graphql-tools/graphql-tag-pluck').catch(() => {
    throw new FileError(
      `Cannot read ${name}: finding SDL in code needs the package @graphql-tools/graphql-tag-pluck. Install it.`,
    );
  });
  try {
    const found = await plucker.gqlPluckFromCodeString(name, code, { skipIndent: true });
    // The offset is that of the opening backtick, counted from zero.
    return found.map(
      ({ body, locationOffset: { line, column } }) => new Source(body, name, { line, column: column + 2 }),
    );
  } catch (error) {
    throw fileError('read', name, error);
  }
}
