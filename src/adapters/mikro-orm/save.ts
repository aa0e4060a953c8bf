import type { EntityManager } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import type { Layout } from '../saving/store.js';
import { lockAndVerify } from '../saving/verify.js';
import { sortWork, type Work } from '../saving/work.js';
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
  const layout = layoutOf(owner);
  const work = sortWork(layout, root);
  withdraw(new Set(work.inserts.map(({ entity }) => entity)));
  refuseUnsavable(work);
  const watched = isWatched(owner);
  settle(owner, await inTransaction(owner, (em) => saveIn(em, layout, work, watched)));
}

/** Saves in an empty fork that has a transaction open. */
async function saveIn(em: EntityManager, layout: Layout, planned: Work, watched: boolean): Promise<Flushed> {
  const work = await lockAndVerify(layout, readsOf(em), planned);
  const twins = stage(em, work, watched);
  await removeWithDependents(
    em,
    work.deletes.map(({ entity }) => twins.of(entity)),
  );
  const written = await flush(em, work, twins, watched);
  await readBack(em, work, twins, written);
  await raiseVersions(em, layout, work, twins);
  return { root: work.root.entity, twins, written, watched };
}
