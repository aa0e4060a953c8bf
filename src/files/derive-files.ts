import type { Options } from '../config/options.js';
import { type DerivedDocument, deriveDocument } from '../schema/derive-document.js';
import { findFiles } from './find-files.js';
import { followImports, type ImportOptions } from './follow-imports.js';
import { readConfig } from './read-config.js';
import { readSources } from './read-sources.js';

export type { DerivedDocument };

export interface FileJob extends ImportOptions {
  /** Files, folders and globs. */
  readonly patterns: readonly string[];
  /** The options, or the path of a file that holds them. */
  readonly options: Options | string | undefined;
  /** A file that is never read, even if a pattern matches it. */
  readonly output?: string | undefined;
}

/** From files to derived inputs. */
export async function deriveFiles(job: FileJob): Promise<DerivedDocument> {
  const { patterns, options, cwd, output } = job;
  const parts = await followImports(await readSources(await findFiles(patterns, cwd, output), cwd), job);
  return deriveDocument(
    parts.map(({ sdl }) => sdl),
    await readConfig(options, cwd),
  );
}
