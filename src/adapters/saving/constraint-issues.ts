import type { Row } from '../../runtime/api/adapter.js';

/** The names by which a database's errors speak of rows. */
export interface Naming {
  /** Without its schema. */
  tableName(row: Row): string;
  /** The columns that a property is stored in: one, those of an embedded, or a foreign key. */
  columnNames(row: Row, property: string): readonly string[];
}

/** Options that every adapter takes. */
export interface AdapterOptions {
  /** Turns the database's refusals, such as a duplicate, into a `PatchError`. Default: the ORM's error is thrown. */
  readonly constraintIssues?: boolean;
}
