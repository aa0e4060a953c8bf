import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import { areSiblings, Miscount, unlockedDeletes } from '../saving/unlocked.js';
import type { Work } from '../saving/work.js';
import { type Client, delegateOf, isExtended } from './client.js';
import { inStatements, keyOfRow, selecting, tiesOf, whereAmong, whereUnique } from './identity.js';
import { ROWS_PER_CALL } from './insert.js';
import type { Mapping } from './mapping.js';

/** Quicker ways to write the children of one parent. Each checks itself by a count. */
export interface Shortcuts {
  /** Deleted rows that no query locks first: a DELETE that names their parent locks and verifies them. */
  readonly unlocked: ReadonlySet<Row>;
  /** Whether the new rows are inserted by a nested `createMany`, and told by the order of their keys. */
  readonly isNested: boolean;
}

export const NO_SHORTCUTS: Shortcuts = { unlocked: new Set(), isNested: false };

/** From how many rows a nested write pays: Prisma caches its plan, and MySQL has no other that batches. */
const NESTED_FROM: Readonly<Record<string, number>> = { postgresql: 500, mysql: 3 };

export function shortcutsFor(client: Client, mapping: Mapping, work: Work): Shortcuts {
  // An extension would see the writes of both attempts, and no nested write at all.
  if (work.rows.length === 1 || isExtended(client)) return NO_SHORTCUTS;
  return {
    unlocked: new Set(unlockedDeletes(mapping, work).flat()),
    isNested: canNest(mapping, work.inserts),
  };
}

/** Only where they are all that the save inserts, so that a miscount leaves no entity with a key. */
function canNest(mapping: Mapping, rows: readonly Row[]): boolean {
  if (rows.length < (NESTED_FROM[mapping.database.provider] ?? Number.POSITIVE_INFINITY)) return false;
  if (!areSiblings(mapping, rows)) return false;
  const first = rows[0] as Row;
  const [key = '', more] = mapping.keyOf(mapping.tableOf(first));
  return (
    more === undefined &&
    mapping.tableAt(first).columns.get(key)?.isSerial === true &&
    rows.every(({ entity }) => (entity as Data)[key] === undefined) &&
    whereParent(mapping, first) !== undefined
  );
}

function whereParent(mapping: Mapping, row: Row): Data | undefined {
  const parent = row.parent as Row;
  return whereUnique(mapping, mapping.tableOf(parent), keyOfRow(mapping, parent));
}

export async function deleteUnlocked(client: Client, mapping: Mapping, rows: readonly Row[]): Promise<void> {
  const first = rows[0] as Row;
  const model = mapping.tableOf(first);
  const key = mapping.keyOf(model);
  for (const batch of inStatements(mapping, rows, key.length)) {
    const tuples = batch.map((row) => keyOfRow(mapping, row));
    const where = { AND: [tiesOf(mapping, first), whereAmong(key, tuples)] };
    const { count } = await delegateOf(client, model).deleteMany({ where });
    if (count < batch.length) throw new Miscount();
  }
}

/** Inserts the siblings of `first`, and gives them by position: they are those with keys above the highest before. */
export async function insertNested(
  client: Client,
  mapping: Mapping,
  first: Row,
  rows: readonly Data[],
): Promise<Data[]> {
  const model = mapping.tableOf(first);
  const [key = ''] = mapping.keyOf(model);
  const ties = tiesOf(mapping, first);
  const children = delegateOf(client, model);
  const parents = delegateOf(client, mapping.tableOf(first.parent as Row));
  const where = whereParent(mapping, first);
  const select = selecting(mapping.keyOf(mapping.tableOf(first.parent as Row)));
  const [highest] = await children.findMany({
    where: ties,
    orderBy: { [key]: 'desc' },
    take: 1,
    select: selecting([key]),
  });
  for (const data of inBatches(rows, ROWS_PER_CALL))
    await parents.update({ where, data: { [first.property as string]: { createMany: { data } } }, select });
  const stored = await children.findMany({
    where: { AND: [ties, highest ? { [key]: { gt: highest[key] } } : {}] },
    orderBy: { [key]: 'asc' },
  });
  // Another writer added one, or the sequence is behind a key that was given.
  if (stored.length !== rows.length) throw new Miscount();
  return stored;
}
