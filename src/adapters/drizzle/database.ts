import { type Column, entityKind, type SQL, type Table } from 'drizzle-orm';
import type { Data } from '../../model/data.js';

export type Dialect = 'postgres' | 'mysql' | 'sqlite';

/** What we use of Drizzle's query builders, which have no type in common across its dialects and majors. */
export interface Query extends PromiseLike<Data[]> {
  from(source: Table | SQL): Query;
  innerJoin(table: Table, on: SQL | undefined): Query;
  where(condition: SQL): Query;
  orderBy(...columns: Column[]): Query;
  limit(count: number): Query;
  for(strength: 'update' | 'no key update'): Query;
  set(values: Data): Query;
  values(rows: Data[]): Query;
  onConflictDoNothing(config: { target: Column[] }): Query;
  returning(fields: Data): Query;
  $withCache?(isEnabled: false): Query;
}

/** A Drizzle database or transaction. */
export interface Database {
  /** `schema` has relations of the first kind, and `relations` those of the second. */
  readonly _: { readonly schema?: object; readonly relations?: object };
  readonly dialect: { readonly casing?: { getColumnCasing(column: Column): string } };
  readonly session: { readonly client?: object };
  readonly resultKind?: 'sync' | 'async';
  /** Only transactions have it. */
  readonly rollback?: unknown;
  readonly $primary?: Database;
  select(fields: Data): Query;
  insert(table: Table): Query;
  update(table: Table): Query;
  delete(table: Table): Query;
  transaction<Result>(run: (transaction: Database) => Promise<Result>, config?: Data): Promise<Result>;
}

const DIALECTS = { postgres: /\bPgDialect/, mysql: /\bMySqlDialect/, sqlite: /\bSQLite\w*Dialect/ };

/** Their `transaction` throws, commits before our work is done, or sends a BEGIN that may reach another connection. */
const WITHOUT_TRANSACTIONS = /\b(\w*(Http|Remote|D1)|OPSQLite|Prisma\w+)Session\b/;

/** The database to write to, unless a failed save could not be rolled back on it. */
export function toDatabase(given: object): { db: Database; dialect: Dialect } {
  // A replica may lag behind the rows that a patch links.
  const db = (given as Database | undefined)?.$primary ?? (given as Database);
  if (!db?.session || !db.dialect)
    throw new TypeError('drizzleAdapter takes what drizzle() returns first, or a transaction of that.');
  const session = kindsOf(db.session);
  const [driver] = session.split(' ');
  if (db.resultKind === 'sync')
    throw new TypeError(
      `A synchronous driver (${driver}) cannot roll back an asynchronous transaction, so a failed save would be half stored. Use an asynchronous one, such as drizzle-orm/libsql.`,
    );
  if (WITHOUT_TRANSACTIONS.test(session))
    throw new TypeError(
      `This driver (${driver}) has no transactions to roll back, so a failed save would be half stored. Use one that keeps a connection, such as drizzle-orm/node-postgres, neon-serverless, mysql2 or libsql.`,
    );
  const kinds = kindsOf(db.dialect);
  const dialect = (Object.keys(DIALECTS) as Dialect[]).find((name) => DIALECTS[name].test(kinds));
  if (dialect && !session.includes('Effect')) return { db, dialect };
  throw new TypeError(
    `drizzleAdapter works with promise-based drivers for PostgreSQL, MySQL and SQLite, and not with ${driver}.`,
  );
}

/** Drizzle's names for an object's class and those above it, which outlive minifying. */
function kindsOf(object: object): string {
  const kinds: unknown[] = [];
  for (let type = object.constructor; entityKind in type; type = Object.getPrototypeOf(type))
    kinds.push(type[entityKind]);
  return kinds.join(' ');
}
