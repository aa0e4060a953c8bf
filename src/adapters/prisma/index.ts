import type { Adapter } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { saveRow } from '../save-rows.js';
import { Journal } from '../saving/journal.js';
import { loadByKeys } from '../saving/keys.js';
import { delegateOf, Mapping, type PrismaModels } from './mapping.js';
import { PrismaTables } from './tables.js';

export type { PrismaModel, PrismaModels, PrismaRelation } from './mapping.js';

interface Client {
  /** Absent on the client that a transaction hands out. */
  readonly $connect?: unknown;
  $transaction(run: (transaction: object) => Promise<void>): Promise<void>;
  $executeRawUnsafe(sql: string): Promise<unknown>;
}

/**
 * Saves patches through Prisma. Given the client of an open transaction, it joins that.
 * @example
 * const adapter = prismaAdapter(prisma, {
 *   Project: { relations: { tasks: { model: 'Task', childKey: 'projectId', onRemove: 'delete' } } },
 * });
 */
export function prismaAdapter(client: object, models: PrismaModels): Adapter {
  const mapping = new Mapping(client, models);
  return {
    describe: (place, property) => mapping.describe(place, property),
    load(type, ids, key) {
      const model = mapping.named(type);
      return loadByKeys(ids, mapping.keyType(model, key), (keys) =>
        delegateOf(client, model).findMany({ where: { [key]: { in: keys } } }),
      );
    },
    save(row) {
      const journal = new Journal();
      return journal.run(() =>
        atomically(client as Client, (inner) => saveRow(new PrismaTables(inner, mapping, journal), row)),
      );
    },
  };
}

async function atomically(client: Client, run: (transaction: object) => Promise<void>): Promise<void> {
  if (client.$connect) return client.$transaction(run);
  // Not every driver adapter has nested transactions, but their databases all have savepoints.
  await client.$executeRawUnsafe('SAVEPOINT graphql_patch');
  try {
    await run(client);
  } catch (error) {
    await client.$executeRawUnsafe('ROLLBACK TO SAVEPOINT graphql_patch');
    throw error;
  }
  await client.$executeRawUnsafe('RELEASE SAVEPOINT graphql_patch');
}

/** `relations(input)` as an `include`. It is typed as empty, since only the input says what is in it. */
export function toInclude(relations: readonly string[]): Record<never, never> {
  return relationTree(relations, (include) => ({ include }));
}
