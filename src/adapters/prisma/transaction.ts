import { inTurnOn } from '../saving/on-connection.js';
import type { Work } from '../saving/work.js';
import { type Client, type Database, isExtended, type TransactionOptions } from './client.js';

const PRISMA_TIMEOUT = 5000;
const MILLISECONDS_PER_ROW = 20;

let savepoints = 0;

/** Runs in a transaction of its own, or in a savepoint of the one that the client belongs to. */
export function atomically(
  client: Client,
  options: TransactionOptions,
  run: (transaction: Client) => Promise<void>,
): Promise<void> {
  if (client.$connect) return client.$transaction(run, options);
  // Not every driver adapter has nested transactions, but their databases have savepoints.
  return inTurnOn(client, isExtended(client), async () => {
    // MySQL forgets a savepoint when an inner one takes its name.
    const savepoint = `SAVEPOINT graphql_patch_${savepoints++}`;
    await client.$executeRawUnsafe(savepoint);
    try {
      await run(client);
    } catch (error) {
      // This fails where a deadlock or a timeout has ended the transaction, which the first error tells.
      await client.$executeRawUnsafe(`ROLLBACK TO ${savepoint}`).catch(() => {});
      throw error;
    }
    await client.$executeRawUnsafe(`RELEASE ${savepoint}`);
  });
}

/** Prisma's default timeout grows with the work. One that the client was given stands. */
export function withTimeFor({ timeout }: Database, { rows, joins, unjoins }: Work): TransactionOptions {
  if (timeout !== PRISMA_TIMEOUT) return {};
  return { timeout: timeout + MILLISECONDS_PER_ROW * (rows.length + joins.length + unjoins.length) };
}
