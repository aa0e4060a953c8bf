import { GraphQLError } from 'graphql';
import { brand } from '../../model/brand.js';
import { unmask } from '../../model/unmask.js';

export type IssueCode =
  | 'NULL_NOT_ALLOWED'
  | 'KEY_MISMATCH'
  | 'NOT_FOUND'
  | 'DUPLICATE_KEY'
  | 'DUPLICATE_VALUE'
  | 'IN_USE'
  | 'MISSING_FIELD'
  | 'VERSION_CONFLICT'
  | 'NOT_ALLOWED'
  | 'UNKNOWN_FIELD'
  | 'INVALID_VALUE'
  | 'LIMIT_EXCEEDED'
  | 'MERGE_CONFLICT';

/** A place within the input: `['pets', 1, 'name']`. */
export type Path = readonly (string | number)[];

export interface Issue {
  readonly code: IssueCode;
  readonly path: Path;
  readonly message: string;
  /** From a guard: the way to the input within the field's arguments, such as `['inputs', 1]`. */
  readonly argument?: Path;
}

/** A refused input. It is a `GraphQLError`, so servers pass it to the client unmasked. */
export class PatchError extends GraphQLError {
  static {
    brand(PatchError, 'PatchError');
  }

  readonly issues: readonly Issue[];

  /** `within` says where the input stands in a field's arguments. It only goes into the message. */
  constructor(issues: readonly Issue[], within: Path = [], options?: { readonly cause?: unknown }) {
    super(summarize(issues, within), { extensions: { code: 'BAD_USER_INPUT', issues } });
    this.name = 'PatchError';
    this.issues = issues;
    // Not `originalError`, for which servers mask the whole error. Not enumerable, so that no client is sent it.
    if (options)
      Object.defineProperty(this, 'cause', { value: options.cause, writable: true, configurable: true });
    unmask(this);
  }
}

function summarize(issues: readonly Issue[], within: Path): string {
  const shown = issues.slice(0, 3).map(({ path, message }) => {
    const place = printPath([...within, ...path]);
    return place ? `${place.length > 200 ? `${place.slice(0, 200)}…` : place}: ${message}` : message;
  });
  if (issues.length > 3) shown.push(`(${issues.length - 3} more in "issues".)`);
  return shown.join(' ');
}

/** `pets[1].name` */
export function printPath(path: Path): string {
  return path
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : index > 0 ? `.${key}` : key))
    .join('');
}
