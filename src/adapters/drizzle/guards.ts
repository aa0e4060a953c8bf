import type { SQL } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { isRootAlone, unlockedDeletes } from '../saving/unlocked.js';
import type { Work } from '../saving/work.js';
import type { Mapping } from './mapping.js';
import { among } from './tuples.js';

/** The stored rows that no query locks first, as their own write does that. */
export function unlockedRows(mapping: Mapping, work: Work): Set<Row> {
  if (!isRootAlone(work))
    return new Set(
      unlockedDeletes(mapping, work)
        .flat()
        .filter((row) => !mapping.tie(row)?.filter),
    );
  // MySQL returns no rows from an UPDATE, and a timestamp may be stored finer than it is loaded.
  const { version } = work.root;
  const isVerifiable = mapping.dialect !== 'mysql' && (!version || Number.isInteger(version.before));
  return new Set(isVerifiable ? [work.root] : []);
}

/** What the write of such a row asks of it beside its key: the root's version, or a child's parent. */
export function guardOf(mapping: Mapping, row: Row): SQL | undefined {
  const { dialect } = mapping;
  const table = mapping.tableAt(row);
  const tie = mapping.tie(row);
  if (tie) return among(dialect, table, tie.to, [mapping.storedTie(row.parent as Row, tie)]);
  return row.version && among(dialect, table, [row.version.property], [[row.version.before]]);
}

/** How many rows a DELETE took, under each driver's name for that. `undefined` from a driver that has another. */
export function countIn(result: unknown): unknown {
  const said = result as Data | undefined;
  return (
    said?.rowCount ??
    said?.rowsAffected ??
    said?.count ??
    ((said?.[0] ?? said) as Data | undefined)?.affectedRows
  );
}
