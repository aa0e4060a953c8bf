import type { EntityManager } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import type { Layout, Reads } from '../saving/store.js';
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
import { raiseVersions } from './versions.js';

/**
 * Saves through a fork, never through the caller's unit of work: its flush would write whatever else
 * is pending, and leave its snapshots wrong after a rollback.
 */
export async function save(owner: EntityManager, root: Row): Promise<void> {
  const prepared = prepare(owner, root);
  settle(owner, await inTransaction(owner, (em) => saveIn(em, prepared, readsOf(em))));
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

/** Saves in an empty fork that has a transaction open. `unify` chooses among several entities of one row. */
export async function saveIn(
  em: EntityManager,
  { layout, planned, watched }: Prepared,
  reads: Reads,
  unify?: Swap,
): Promise<Flushed> {
  const work = await lockAndVerify(layout, reads, planned);
  const twins = stage(em, work, watched, unify);
  await removeWithDependents(em, work, twins);
  const written = await flush(em, work, twins, watched);
  await readBack(em, work, twins, written);
  await raiseVersions(em, layout, work, twins);
  return { work, twins, written, watched };
}
