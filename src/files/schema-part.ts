import { relative } from 'node:path';
import { type DefinitionNode, type DocumentNode, Kind, parse, Source } from 'graphql';

/** The SDL of one file, or of one tag in it. */
export interface SchemaPart {
  /** The absolute path of the file, or whatever else it came from. */
  readonly location: string;
  /** A `Source` if it does not parse. Deriving reports those, all at once. */
  readonly sdl: DocumentNode | Source;
}

export function schemaPart(location: string, source: Source): SchemaPart {
  try {
    return { location, sdl: parse(source) };
  } catch {
    return { location, sdl: source };
  }
}

export function documentOf(definitions: readonly DefinitionNode[]): DocumentNode {
  return { kind: Kind.DOCUMENT, definitions };
}

export function definitionsOf({ sdl }: SchemaPart): readonly DefinitionNode[] {
  return 'definitions' in sdl ? sdl.definitions : [];
}

export function nameOf(node: DefinitionNode): string {
  return ('name' in node && node.name?.value) || '';
}

/** A file as the user would write its path. */
export function shortPath(file: string, cwd: string): string {
  const near = relative(cwd, file);
  return near.startsWith('..') ? file : near;
}

/** SDL that we printed. Its lines are not those of the file, so an error must not pass them off as such. */
export function printedSource(sdl: string, name: string): Source {
  return new Source(sdl, `${name} (as SDL)`);
}
