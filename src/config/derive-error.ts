import { type ASTNode, GraphQLError } from 'graphql';
import { brand } from '../model/brand.js';

export type DeriveErrorCode =
  | 'UNKNOWN_TYPE'
  | 'UNKNOWN_FIELD'
  | 'READONLY_FIELD'
  | 'CONFLICTING_CONFIG'
  | 'MISSING_CHILD_CONFIG'
  | 'UNUSED_CHILD_CONFIG'
  | 'NAME_COLLISION'
  | 'EMPTY_INPUT'
  | 'UNSATISFIABLE_CYCLE'
  | 'INVALID_DISCRIMINATOR'
  | 'INVALID_CONFIG';

/** Every problem found while deriving. Each has its place, its fix and an `extensions.code`. */
export class DeriveError extends Error {
  static {
    brand(DeriveError, 'DeriveError');
  }

  override readonly name = 'DeriveError';
  readonly errors: readonly GraphQLError[];

  constructor(errors: readonly GraphQLError[]) {
    super(errors.map((error) => [placeOf(error), error.message].filter(Boolean).join('\n')).join('\n\n'));
    this.errors = errors;
  }
}

/** `file:line:column`, counted in the whole file where the SDL is only part of it. */
export function placeOf({ source, locations }: GraphQLError): string | undefined {
  const location = locations?.[0];
  if (!source || !location) return undefined;
  const line = location.line + source.locationOffset.line - 1;
  const column = location.column + (location.line === 1 ? source.locationOffset.column - 1 : 0);
  return `${source.name}:${line}:${column}`;
}

/** Collects problems, so that one run reports them all. */
export class Problems {
  // Keyed by message: a child reached along several paths would repeat its problem.
  private readonly errors = new Map<string, GraphQLError>();

  add(code: DeriveErrorCode, message: string, node?: ASTNode): void {
    const key = `${node?.loc?.source.name}:${node?.loc?.start}:${message}`;
    this.errors.set(key, new GraphQLError(message, { nodes: node ?? null, extensions: { code } }));
  }

  addSyntaxError({ message, source, positions }: GraphQLError): void {
    const extensions = { code: 'INVALID_CONFIG' };
    this.errors.set(`${this.errors.size}`, new GraphQLError(message, { source, positions, extensions }));
  }

  /** Throws what was collected, in the order of the user's files. */
  throwIfAny(): void {
    if (this.errors.size === 0) return;
    const errors = [...this.errors.values()];
    const sources = errors.map((error) => error.source);
    const rank = (error: GraphQLError): number => sources.indexOf(error.source);
    errors.sort((a, b) => rank(a) - rank(b) || (a.positions?.[0] ?? 0) - (b.positions?.[0] ?? 0));
    throw new DeriveError(errors);
  }
}
