import { inTurnOn } from '../saving/on-connection.js';
import type { Database, Dialect } from './database.js';

/** By connection, the innermost transaction that we have open on it. */
const open = new WeakMap<object, Database | undefined>();

/** Runs in a transaction of its own, or in a savepoint of the one that `db` is. */
export function atomically<Result>(
  db: Database,
  dialect: Dialect,
  hasHooks: boolean,
  run: (transaction: Database, isOutermost: boolean) => Promise<Result>,
): Promise<Result> {
  const connection = connectionOf(db, dialect);
  return onConnection(db, dialect, hasHooks, async (outer) => {
    let failure: { error: unknown } | undefined;
    async function runIn(transaction: Database): Promise<Result> {
      if (connection) open.set(connection, transaction);
      try {
        return await run(transaction, !outer.rollback);
      } catch (error) {
        failure = { error };
        throw error;
      }
    }
    try {
      // SQLite has no row locks, so its transaction takes the write lock at once.
      return await outer.transaction(runIn, dialect === 'sqlite' ? { behavior: 'immediate' } : undefined);
    } catch (error) {
      // After a deadlock the rollback fails too, and Drizzle throws that in place of the cause.
      throw failure ? failure.error : error;
    } finally {
      if (connection) open.set(connection, outer === db ? undefined : outer);
    }
  });
}

/** Waits for the turn of a connection that calls share. A call from a hook joins the transaction that runs the hook. */
export function onConnection<Result>(
  db: Database,
  dialect: Dialect,
  hasHooks: boolean,
  run: (db: Database) => Promise<Result>,
): Promise<Result> {
  const connection = connectionOf(db, dialect);
  return connection ? inTurnOn(connection, hasHooks, () => run(open.get(connection) ?? db)) : run(db);
}

/** Whether a call would go into a transaction that is open. */
export function isJoined(db: Database, dialect: Dialect): boolean {
  return db.rollback !== undefined || open.get(connectionOf(db, dialect) ?? db) !== undefined;
}

/** `undefined` for a pool, where each transaction gets a connection of its own. */
function connectionOf({ rollback, session }: Database, dialect: Dialect): object | undefined {
  if (rollback) return session;
  const { client = session } = session;
  // A lone client of node-postgres, of mysql2, and PGlite.
  const isSingle = ['escapeIdentifier', 'beginTransaction', 'execProtocol'].some((name) => name in client);
  return dialect === 'sqlite' || (isSingle && !('getConnection' in client)) ? client : undefined;
}
