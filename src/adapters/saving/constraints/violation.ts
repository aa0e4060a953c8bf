/** The kinds of constraint. A foreign key is `missing` if it points at nothing, and `inUse` if its target was to go. */
export type Rule = 'unique' | 'missing' | 'inUse' | 'check' | 'length' | 'range';

/** What a database says of a statement that it refused. Each says a different part. */
export interface Violation {
  /** `foreignKey` where it does not say which end failed. */
  readonly rule: Rule | 'foreignKey';
  /** The table that was written. */
  readonly table?: string;
  readonly columns?: readonly string[];
  /** A name or an expression, which may mention the columns. */
  readonly constraint?: string;
  /** The refused key or row, as the database prints it. */
  readonly values?: { readonly text: string; readonly separator: string };
  /** Whether a value is beyond the length or range that the database named. */
  readonly exceeds?: (value: string) => boolean;
}

/** A driver's error, out of the ORM's wrappers. */
export interface DriverError {
  /** PostgreSQL's SQLSTATE, MySQL's number or SQLite's name; empty for sql.js. */
  readonly code: string;
  readonly message: string;
  readonly detail?: string;
  readonly table?: string;
  readonly constraint?: string;
}

/** The groups of the last match, since an ORM may put the statement, with a client's text, before the message. */
export function lastMatch(text: string | undefined, pattern: RegExp): (string | undefined)[] {
  return [...(text ?? '').matchAll(new RegExp(pattern, 'gs'))].at(-1)?.slice(1) ?? [];
}

/** `"a", b` as `['a', 'b']`. Of an index on `lower(email)`, it gives `email` among the other words. */
export function namesIn(list: string | undefined): string[] | undefined {
  if (list === undefined) return undefined;
  return Array.from(list.matchAll(/["`]([^"`]+)["`]|[\p{L}\p{N}_$]+/gu), ([word, quoted]) => quoted ?? word);
}
