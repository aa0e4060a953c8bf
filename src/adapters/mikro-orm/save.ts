import type { EntityManager } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import type { Layout, Reads } from '../saving/store.js';
import { unlessMiscounted } from '../saving/unlocked.js';
import { lockAndVerify } from '../saving/verify.js';
import { sortWork, type Work } from '../saving/work.js';
import type { Swap } from './carry.js';
import { flush, isWatched } from './flush.js';
import { withdraw } from './forget.js';
import { layoutOf } from './layout.js';
import { readBack } from './read-back.js';
import { readsOf } from './reads.js';
import { refuseUnsavable } from './refusals.js';
import { removeWithDependents } from './removals.js';
import { type Flushed, settle } from './settle.js';
import { stage } from './stage.js';
import { inTransaction } from './transaction.js';
import { deleteUnlocked, unlockedRemovals } from './unlocked.js';
import { raiseVersions } from './versions.js';

/**
 * Saves through a fork, never through the caller's unit of work: its flush would write whatever else
 * is pending, and leave its snapshots wrong after a rollback.
 */
export async function save(owner: EntityManager, root: Row): Promise<void> {
  const prepared = prepare(owner, root);
  const attempt = (mayCount = false): Promise<Flushed> =>
    inTransaction(owner, async (em) => {
      const unlocked = mayCount ? await unlockedRemovals(em, prepared.layout, prepared.planned) : [];
      return saveIn(em, prepared, { reads: readsOf(em), unlocked });
    });
  settle(owner, await unlessMiscounted(() => attempt(!prepared.watched), attempt));
}

interface Prepared {
  readonly layout: Layout;
  readonly planned: Work;
  readonly watched: boolean;
}

/** The part of a save that needs no database. */
export function prepare(owner: EntityManager, root: Row): Prepared {
  const layout = layoutOf(owner);
  const planned = sortWork(layout, root);
  withdraw(new Set(planned.inserts.map(({ entity }) => entity)));
  refuseUnsavable(planned);
  return { layout, planned, watched: isWatched(owner) };
}

interface Means {
  readonly reads: Reads;
  /** Chooses among several entities of one row. */
  readonly unify?: Swap;
  /** By table, removed rows that need no lock first, and no flush. */
  readonly unlocked?: readonly Row[][];
}

/** Saves in an empty fork that has a transaction open. */
export async function saveIn(
  em: EntityManager,
  { layout, planned, watched }: Prepared,
  { reads, unify, unlocked = [] }: Means,
): Promise<Flushed> {
  const gone = new Set(unlocked.flat());
  const work = withoutRows(await lockAndVerify(layout, reads, planned, gone), gone);
  for (const rows of unlocked) await deleteUnlocked(em, rows);
  const twins = stage(em, work, watched, unify);
  await removeWithDependents(em, work, twins);
  const written = await flush(em, work, twins, watched);
  await readBack(em, work, twins, written);
  await raiseVersions(em, layout, work, twins);
  return { work, twins, written, watched, unlocked };
}

function withoutRows(work: Work, gone: ReadonlySet<Row>): Work {
  const stays = (row: Row): boolean => !gone.has(row);
  return gone.size === 0
    ? work
    : { ...work, rows: work.rows.filter(stays), deletes: work.deletes.filter(stays) };
}
