import { inTurnOn } from '../saving/on-connection.js';
import type { Work } from '../saving/work.js';
import {
  type Client,
  type Database,
  hidesFailedCommits,
  isExtended,
  type TransactionOptions,
} from './client.js';

const PRISMA_TIMEOUT = 5000;
const MILLISECONDS_PER_ROW = 20;

/** For `update`, whose work is not known when its transaction opens. */
const UPDATE_TIMEOUT = 300_000;

let savepoints = 0;

/** The transaction of an `update`. */
export interface Open {
  readonly client: Client;
  /** Whether a plain read may show a snapshot from before the root was locked. */
  readonly mayReadOld: boolean;
}

export function openForUpdate<Result>(
  client: Client,
  database: Database,
  given: TransactionOptions | undefined,
  run: (open: Open) => Promise<Result>,
): Promise<Result> {
  // Under REPEATABLE READ, PostgreSQL refuses to lock a row that is newer than the snapshot. MySQL goes on.
  const isMysql = database.provider === 'mysql';
  const options = {
    ...(database.timeout === PRISMA_TIMEOUT && { timeout: UPDATE_TIMEOUT }),
    ...(isMysql && { isolationLevel: database.isolationLevel ?? 'ReadCommitted' }),
    ...given,
  };
  const mayReadOld = isMysql && !(client.$connect && options.isolationLevel === 'ReadCommitted');
  // The patch's own hooks run inside, and may save too.
  return atomically(client, options, (inner) => run({ client: inner, mayReadOld }), true);
}

/** Runs in a transaction of its own, or in a savepoint of the one that the client belongs to. */
export function atomically<Result>(
  client: Client,
  options: TransactionOptions,
  run: (transaction: Client) => Promise<Result>,
  hasHooks = isExtended(client),
): Promise<Result> {
  if (client.$connect)
    return client.$transaction(async (transaction) => {
      const result = await run(transaction);
      if (hidesFailedCommits(client)) await transaction.$executeRawUnsafe('SET CONSTRAINTS ALL IMMEDIATE');
      return result;
    }, options);
  // Not every driver adapter has nested transactions, but their databases have savepoints.
  return inTurnOn(client, hasHooks, async () => {
    // MySQL forgets a savepoint when an inner one takes its name.
    const savepoint = `SAVEPOINT graphql_patch_${savepoints++}`;
    await client.$executeRawUnsafe(savepoint);
    let result: Result;
    try {
      result = await run(client);
    } catch (error) {
      // This fails where a deadlock or a timeout has ended the transaction, which the first error tells.
      await client.$executeRawUnsafe(`ROLLBACK TO ${savepoint}`).catch(() => {});
      throw error;
    }
    await client.$executeRawUnsafe(`RELEASE ${savepoint}`);
    return result;
  });
}

/** Prisma's default timeout grows with the work. One that the client was given stands. */
export function withTimeFor({ timeout }: Database, { rows, joins, unjoins }: Work): TransactionOptions {
  if (timeout !== PRISMA_TIMEOUT) return {};
  return { timeout: timeout + MILLISECONDS_PER_ROW * (rows.length + joins.length + unjoins.length) };
}
