import type { Row } from '../../runtime/api/adapter.js';
import type { Layout } from './store.js';
import { groupBy, type Work } from './work.js';

// A write that names all that its rows are taken to be locks and verifies them by itself, and its count tells.

/** A count was off. The save is rolled back, and made again with every row locked first, which tells why. */
export class Miscount extends Error {}

/** Runs `quick`, and after a miscount `careful`. Each must roll back when it throws. */
export async function unlessMiscounted<Result>(
  quick: () => Promise<Result>,
  careful: () => Promise<Result>,
): Promise<Result> {
  try {
    return await quick();
  } catch (error) {
    if (!(error instanceof Miscount)) throw error;
    return careful();
  }
}

/**
 * By table, the deleted rows that a DELETE with their parent's key can verify. Only where the save does nothing else
 * to their table, so that its rows are still locked in one go.
 */
export function unlockedDeletes(layout: Layout, { rows, deletes }: Work): Row[][] {
  // A parent that a child leaves is deleted after the inserts, when a miscount would leave entities with keys.
  if (deletes.length === 0 || rows.some(({ from }) => from)) return [];
  const deleted = new Set(deletes);
  const stored = rows.filter((row) => !row.isNew);
  return [...groupBy(stored, (row) => layout.tableOf(row)).values()].filter(
    (group) => areSiblings(layout, group) && group.every((row) => deleted.has(row) && !row.version),
  );
}

/** Whether rows are in one list of one parent, whose key they hold. */
export function areSiblings(layout: Layout, rows: readonly Row[]): boolean {
  const { parent, property = '' } = rows[0] as Row;
  return (
    parent !== undefined &&
    layout.holder(parent, property) === 'child' &&
    rows.every((row) => row.parent === parent && row.property === property)
  );
}

/** Whether a save writes the root's own row, and nothing else. */
export function isRootAlone({ rows, updates, joins, unjoins }: Work): boolean {
  return rows.length === 1 && updates.length === 1 && joins.length + unjoins.length === 0;
}
