import type { Row } from '../../../runtime/api/adapter.js';

type Columns = readonly string[] | undefined;

/** The names by which a database's errors speak of rows. Asked only after a save has failed. */
export interface Naming {
  /** Without its schema. */
  tableName(row: Row): string;
  /** The columns that a property is stored in: one, those of an embedded, or a foreign key. None for any other. */
  columnNames(row: Row, property: string): readonly string[];
  /**
   * The columns of a constraint or index, if it is on this row's table. MariaDB and Prisma report only
   * its name, which may be a hash. Default: the columns that the name mentions.
   */
  constraintColumns?(row: Row, constraint: string): Columns | Promise<Columns>;
  /** Whether a scalar property is a foreign key, as SQLite does not say which failed. Default: its name ends in "id". */
  isForeignKey?(row: Row, property: string): boolean;
}
