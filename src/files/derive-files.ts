import type { Options } from '../config/options.js';
import { type DerivedDocument, deriveDocument } from '../schema/derive-document.js';
import { findFiles } from './find-files.js';
import { readConfig } from './read-config.js';
import { readSources } from './read-sources.js';

export type { DerivedDocument };

export interface FileJob {
  /** Files, folders and globs. */
  readonly patterns: readonly string[];
  /** The options, or the path of a file that holds them. */
  readonly options: Options | string | undefined;
  readonly cwd: string;
  /** A file that is never read, even if a pattern matches it. */
  readonly output?: string | undefined;
}

/** The one way from files to derived inputs, for the CLI and the codegen loader. */
export async function deriveFiles({ patterns, options, cwd, output }: FileJob): Promise<DerivedDocument> {
  const sources = await readSources(await findFiles(patterns, cwd, output), cwd);
  return deriveDocument(sources, typeof options === 'string' ? await readConfig(options, cwd) : options);
}
