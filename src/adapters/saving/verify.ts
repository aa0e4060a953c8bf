import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { notFound, notLinked, versionConflict } from '../../runtime/api/messages.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { equal } from '../../runtime/entity/equal.js';
import { isSameVersion } from '../../runtime/entity/versions.js';
import type { Layout, Locked, Pair, Reads } from './store.js';
import { asStored, groupBy, refuseKey, type Work } from './work.js';

/**
 * Locks the rows that a save touches, and refuses it unless each is as the plan took it to be: there,
 * under its parent, and at its version. Returns the work without the links that are stored already.
 * The `unlocked` rows are left to their own writes.
 */
export async function lockAndVerify(
  layout: Layout,
  reads: Reads,
  work: Work,
  unlocked?: ReadonlySet<Row>,
): Promise<Work> {
  const asLocked = new Map<Row, Row>();
  for (const row of work.rows) if (!row.isNew && !unlocked?.has(row)) asLocked.set(row, asStored(row));
  const stored = [...asLocked.values()];
  const locked = new Map<Row, Locked | undefined>();
  for (const rows of inLockOrder(layout, stored)) {
    const found = await reads.lock(rows);
    for (let index = 0; index < rows.length; index++) locked.set(rows[index] as Row, found[index]);
  }

  const held = new Map<Row, Pair>();
  for (const row of stored) {
    const { parent, property = '', entity } = row;
    if (parent && layout.holder(parent, property) === 'join') held.set(row, { parent, property, entity });
  }
  // A filtered load, or another writer, may hide a link that is already there.
  const made = new Set(work.inserts.map(({ entity }) => entity));
  const doubtful = work.joins.filter(({ parent, entity }) => !parent.isNew && !made.has(entity));
  const pairTable = ({ parent, property }: Pair): string => `${layout.tableOf(parent)} ${property}`;
  const joined = await those([...held.values(), ...doubtful], pairTable, (pairs) => reads.areJoined(pairs));

  for (const row of stored) {
    const { parent, property = '', version } = row;
    const found = locked.get(row);
    const holder = parent && layout.holder(parent, property);
    const isHeld =
      !parent ||
      (holder === 'child' && found?.isUnder(parent)) ||
      (holder === 'parent' && locked.get(asLocked.get(parent) as Row)?.pointsAt(property, row.entity)) ||
      joined.has(held.get(row) as Pair);
    if (!found || !isHeld) refuseKey(row, 'NOT_FOUND', notFound(row.type));
    if (version && !isSameVersion(version.before, found.version ?? null))
      throw new PatchError([
        { code: 'VERSION_CONFLICT', path: version.path, message: versionConflict(row.type) },
      ]);
  }
  await refuseTaken(layout, reads, work);
  return { ...work, joins: work.joins.filter((pair) => !joined.has(pair)) };
}

/**
 * The root goes first and alone, so that saves of one root take turns. The tables follow in an order that
 * does not depend on the input's, so that saves which share rows do not wait for each other.
 */
function inLockOrder(layout: Layout, rows: readonly Row[]): Row[][] {
  const depthOf = ({ parent }: Row): number => (parent ? depthOf(parent) + 1 : 0);
  const groups = [...groupBy(rows, (row) => (row.parent ? layout.tableOf(row) : ''))];
  return groups
    .map(([table, group]) => ({ table, group, depth: depthOf(group[0] as Row) }))
    .sort((a, b) => a.depth - b.depth || (a.table < b.table ? -1 : 1))
    .map(({ group }) => group);
}

async function refuseTaken(layout: Layout, reads: Reads, work: Work): Promise<void> {
  const keyed = withoutRemade(layout, work);
  const [row] = await those(
    keyed,
    (each) => `${layout.tableOf(each)} ${each.key}`,
    (rows) => reads.areTaken(rows),
  );
  if (row?.isShared) refuseKey(row, 'NOT_FOUND', notLinked(row.type, row.key.join()));
  if (row?.parent) refuseKey(row, 'NOT_FOUND', notFound(row.type));
  if (row)
    refuseKey(row, 'DUPLICATE_KEY', `A ${row.type} with this key exists. Choose another, or leave it out.`);
}

/** The new rows whose keys the client gave, but for those that take the place of a deleted row and lose nothing of it. */
function withoutRemade(layout: Layout, { inserts, deletes }: Work): Row[] {
  const keyed = inserts.filter((row) => row.isKeyGiven);
  const nameOf = (row: Row): string => `${layout.tableOf(row)} ${layout.identityOf(row)}`;
  const deleted = new Map(keyed.length > 0 ? deletes.map((row) => [nameOf(row), row]) : []);
  return keyed.filter((row) => {
    const old = layout.identityOf(row) === undefined ? undefined : deleted.get(nameOf(row));
    if (!old) return true;
    const { paths, entity } = row;
    for (const [property, value] of layout.contentOf(old)) {
      const isEmpty = value === null || (Array.isArray(value) && value.length === 0);
      const isCarried =
        paths.has(property) || (value !== undefined && equal(value, (entity as Data)[property]));
      if (isEmpty || isCarried) continue;
      refuseKey(
        row,
        'DUPLICATE_KEY',
        `Removing this ${row.type} and making it again would lose what the input does not carry. To move it, the list needs allow: [MOVE].`,
      );
    }
    return false;
  });
}

/** The items for which a read says yes, asked table by table. */
async function those<Item>(
  items: readonly Item[],
  tableOf: (item: Item) => string,
  ask: (items: readonly Item[]) => Promise<readonly boolean[]>,
): Promise<Set<Item>> {
  const found = new Set<Item>();
  for (const group of groupBy(items, tableOf).values()) {
    const answers = await ask(group);
    for (const [index, item] of group.entries()) if (answers[index]) found.add(item);
  }
  return found;
}
