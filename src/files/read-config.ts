import { stat } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Options } from '../config/options.js';
import { FileError, fileError } from './file-error.js';
import { readText } from './read-text.js';

/** The options as they are given, or in a JSON file, or that a JavaScript module exports as its default. */
export async function readConfig(
  name: Options | string | undefined,
  cwd: string,
): Promise<Options | undefined> {
  if (typeof name !== 'string') return name;
  const path = resolve(cwd, name);
  try {
    if (!/\.[cm]?[jt]s$/.test(path)) return JSON.parse(await readText(path, name));
    // Both module caches are bypassed, so that watch mode sees an edit.
    const { mtimeMs } = await stat(path);
    delete createRequire(path).cache[path];
    const { default: options } = await import(`${pathToFileURL(path)}?${mtimeMs}`);
    if (options) return options;
    throw new FileError(`Cannot read ${name}: it has no default export. Export the options as its default.`);
  } catch (error) {
    if (error instanceof SyntaxError)
      throw new FileError(`Cannot read ${name}: its syntax is not valid (${error.message.split('\n')[0]}).`);
    if ((error as NodeJS.ErrnoException).code !== 'ERR_UNKNOWN_FILE_EXTENSION')
      throw fileError('read', name, error);
    throw new FileError(
      `Cannot read ${name}: this Node does not run TypeScript. Use a .json, .js or .mjs file.`,
    );
  }
}
