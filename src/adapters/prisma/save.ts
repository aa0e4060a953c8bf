import type { Data } from '../../model/data.js';
import { writeInOrder } from '../saving/order.js';
import { isRootAlone, unlessMiscounted } from '../saving/unlocked.js';
import { lockAndVerify } from '../saving/verify.js';
import type { Work } from '../saving/work.js';
import { type Client, extensionsOf } from './client.js';
import { keyOfRow, whereUnique } from './identity.js';
import { Journal } from './journal.js';
import type { Mapping } from './mapping.js';
import type { PrismaAdapterOptions } from './options.js';
import { PrismaReads } from './reads.js';
import { Refresh } from './refresh.js';
import { updateData } from './row-data.js';
import { NO_SHORTCUTS, type Shortcuts, shortcutsFor } from './shortcuts.js';
import { hasSideEffects } from './side-effects.js';
import { atomically, withTimeFor } from './transaction.js';
import { PrismaWrites } from './writes.js';

/** Saves work whole or not at all, in the cheapest way that can tell it is safe. */
export async function save(
  client: Client,
  mapping: Mapping,
  work: Work,
  options: PrismaAdapterOptions,
): Promise<void> {
  function attempt(shortcuts: Shortcuts): Promise<void> {
    const journal = new Journal();
    return journal.run(async () => {
      // In the caller's transaction even one statement needs a savepoint, as its failure would end that.
      if (client.$connect && (await saveInOneStatement(client, mapping, journal, work))) return;
      const limits = { ...withTimeFor(mapping.database, work), ...options.transactionOptions };
      await atomically(client, limits, (inner) => saveWork(inner, mapping, journal, work, shortcuts));
    });
  }
  await unlessMiscounted(
    () => attempt(shortcutsFor(client, mapping, work)),
    () => attempt(NO_SHORTCUTS),
  );
}

/** Saves the work of an `update`, whose transaction ends if this fails. `held` has the root that it locked. */
export function saveInUpdate(
  client: Client,
  mapping: Mapping,
  work: Work,
  held: ReadonlyMap<object, Data>,
): Promise<void> {
  // A shortcut needs a savepoint to go back to, which only many new rows make up for.
  if (shortcutsFor(client, mapping, work).isNested) return save(client, mapping, work, {});
  const journal = new Journal();
  return journal.run(() => saveWork(client, mapping, journal, work, NO_SHORTCUTS, held));
}

/** Saves work in a transaction that is open. */
async function saveWork(
  client: Client,
  mapping: Mapping,
  journal: Journal,
  work: Work,
  shortcuts: Shortcuts,
  held?: ReadonlyMap<object, Data>,
): Promise<void> {
  // `connect` passes over a link that is there, so none needs looking for.
  await lockAndVerify(
    mapping,
    new PrismaReads(client, mapping, held),
    { ...work, joins: [] },
    shortcuts.unlocked,
  );
  const refresh = new Refresh(client, mapping, journal);
  await writeInOrder(mapping, new PrismaWrites(client, mapping, refresh, shortcuts), work);
  await refresh.readStale();
}

/**
 * A change to the root's own row is one UPDATE that locks, verifies and reads back, and so needs no transaction.
 * False if the work takes more, or if the row is not as expected: locking it then tells why.
 */
async function saveInOneStatement(
  client: Client,
  mapping: Mapping,
  journal: Journal,
  work: Work,
): Promise<boolean> {
  if (!isRootAlone(work)) return false;
  const { root, references } = work;
  // Without RETURNING, Prisma checks the `where` in one statement and writes in another.
  if (['mysql', 'sqlserver'].includes(mapping.database.provider)) return false;
  const model = mapping.tableOf(root);
  // An extension may throw after the write, or make more.
  if (['update', 'updateMany', 'findMany'].some((each) => extensionsOf(client, model, each).length > 0))
    return false;
  const refresh = new Refresh(client, mapping, journal);
  const key = whereUnique(mapping, model, keyOfRow(mapping, root));
  if (!key || refresh.outdatedRelations(root).length > 0) return false;
  const { version, columns } = root;
  const where = version ? { ...key, [version.property]: version.before } : key;
  const data = updateData(mapping, { row: root, columns, references: references.get(root) ?? new Map() });
  const select = refresh.selection(root);
  // A small edit then does not bring a row's large columns back.
  if (!(await hasSideEffects(client, mapping, model)))
    for (const [field, { isUpdatedAt }] of mapping.table(model).columns)
      if (!isUpdatedAt && !(field in data) && !mapping.keyOf(model).includes(field)) delete select[field];
  return new PrismaWrites(client, mapping, refresh).updateOne(root, where, data, select);
}
