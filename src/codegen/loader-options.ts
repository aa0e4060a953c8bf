import type { Options } from '../config/options.js';
import type { PathAliases } from '../files/import-lines.js';

/** What stands beside a schema pointer in the codegen config, and what codegen adds to it. */
export interface LoaderOptions {
  readonly loader?: unknown;
  /** The options of `transform`, or the path of a file that holds them. */
  readonly patch?: Options | string;
  readonly cwd?: string;
  readonly ignore?: string | readonly string[];
  readonly noPluck?: boolean;
  readonly pathAliases?: PathAliases;
  readonly filterKinds?: readonly string[];
  /** The loaders of graphql-tools that codegen uses. */
  readonly loaders?: readonly unknown[];
  readonly generates?: Readonly<Record<string, unknown>>;
}

export type Pointers = Record<string, LoaderOptions>;
