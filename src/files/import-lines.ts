import { realpathSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { Lexer, type Source, type Token, TokenKind } from 'graphql';
import type { SchemaPart } from './schema-part.js';

/** `# import User, Query.me from "./user.graphql"`. A whole file is the name `*`. */
export interface ImportLine {
  readonly names: readonly string[];
  readonly from: string;
  readonly line: number;
}

/** The option of graphql-tools: `{ mappings: { '@schema/*': './schema/*' } }`. */
export interface PathAliases {
  readonly rootDir?: string;
  readonly mappings: Readonly<Record<string, string>>;
}

const IMPORT = /^\s*import\s+(?:(\S.*?)\s+from\s+)?(['"])(.+)\2;?\s*$/;

/** By token, so that a description may show such a line. Any other comment that starts with "import" is prose. */
export function importLines({ sdl }: SchemaPart): ImportLine[] {
  const lines: ImportLine[] = [];
  const start = 'definitions' in sdl ? sdl.loc?.startToken : commentsOnly(sdl);
  for (let token: Token | null | undefined = start; token; token = token.next) {
    if (token.kind !== TokenKind.COMMENT || token.prev?.line === token.line) continue;
    const [, names = '*', , from] = IMPORT.exec(token.value) ?? [];
    if (from) lines.push({ names: names.split(',').map((name) => name.trim()), from, line: token.line });
  }
  return lines;
}

/** A file with nothing but imports does not parse. */
function commentsOnly(source: Source): Token | undefined {
  const lexer = new Lexer(source);
  try {
    return lexer.lookahead().kind === TokenKind.EOF ? lexer.token : undefined;
  } catch {
    return undefined;
  }
}

/** The file beside the importer, or else in a package. If there is neither, the path that was meant. */
export function importedPath(from: string, importer: string, cwd: string, aliases?: PathAliases): string {
  const aliased = withAlias(from, aliases);
  const base = aliased ? join(resolve(cwd, aliases?.rootDir ?? '.'), 'alias') : importer;
  const target = aliased ?? from.replace(/^require:/, '');
  const beside = resolve(dirname(base), target);
  for (const find of [() => realpathSync(beside), () => createRequire(base).resolve(target)]) {
    try {
      return find();
    } catch {}
  }
  return beside;
}

function withAlias(from: string, aliases: PathAliases | undefined): string | undefined {
  for (const [alias, target] of Object.entries(aliases?.mappings ?? {})) {
    const prefix = alias.replace(/\*$/, '');
    if (prefix === alias ? from === alias : from.startsWith(prefix))
      return target.replace(/\*$/, () => from.slice(prefix.length));
  }
  return undefined;
}
