import { stat } from 'node:fs/promises';
import { relative, resolve } from 'node:path';
import { glob, isDynamicPattern } from 'tinyglobby';
import { FileError, fileError } from './file-error.js';
import { fileIdentity } from './file-identity.js';

export const STANDARD_INPUT = '-';
const SCHEMA_FILES = '**/*.{graphql,graphqls,gql}';

/**
 * The absolute paths that files, folders and globs stand for: in the order given, each once, and
 * within a folder or glob by name. A pattern that starts with `!` takes files out, as does `output`.
 */
export async function findFiles(
  patterns: readonly string[],
  cwd: string,
  output?: string,
): Promise<string[]> {
  const excluded = patterns.filter((pattern) => pattern.startsWith('!'));
  const outputs = output === undefined ? [] : [resolve(cwd, output)];
  for (const pattern of excluded) outputs.push(...(await expand(pattern.slice(1), cwd)));
  const seen = new Set(await Promise.all(outputs.map(fileIdentity)));

  const files: string[] = [];
  for (const pattern of patterns) {
    if (excluded.includes(pattern)) continue;
    const matches = pattern === STANDARD_INPUT ? [pattern] : await expand(pattern, cwd);
    if (matches.length === 0) throw await nothingFound(pattern, cwd);
    for (const file of matches) {
      const id = file === STANDARD_INPUT ? file : await fileIdentity(file);
      if (!seen.has(id)) files.push(file);
      seen.add(id);
    }
  }
  if (files.length > 0) return files;
  throw new FileError(
    `No schema file is left to read${output ? `: ${relative(cwd, resolve(cwd, output))} is the output, and is never read as input` : ''}.`,
  );
}

async function expand(pattern: string, cwd: string): Promise<string[]> {
  const path = resolve(cwd, pattern);
  // What exists is taken literally, even with brackets or parentheses in its name.
  const found = await stat(path).catch(() => undefined);
  if (found && !found.isDirectory()) return [path];
  const ignore = found || !pattern.includes('node_modules') ? ['**/node_modules/**'] : [];
  const options = {
    cwd: found ? path : cwd,
    absolute: true,
    expandDirectories: false,
    caseSensitiveMatch: !found,
    ignore,
  };
  return (await glob(found ? SCHEMA_FILES : pattern, options)).sort().map((file) => resolve(file));
}

async function nothingFound(pattern: string, cwd: string): Promise<FileError> {
  try {
    await stat(resolve(cwd, pattern));
    return new FileError(`The folder ${pattern} holds no .graphql, .graphqls or .gql file.`);
  } catch (error) {
    return isDynamicPattern(pattern)
      ? new FileError(`No file matches ${pattern}.`)
      : fileError('read', pattern, error);
  }
}
