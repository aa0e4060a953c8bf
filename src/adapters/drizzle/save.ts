import type { Row } from '../../runtime/api/adapter.js';
import { withFactoryLinks } from '../saving/factory-links.js';
import { writeInOrder } from '../saving/order.js';
import { lockAndVerify } from '../saving/verify.js';
import { sortWork, type Work } from '../saving/work.js';
import type { Mapping } from './mapping.js';
import { DrizzleReads } from './reads.js';
import { Refresh } from './refresh.js';
import { refuseUnstorable } from './refusals.js';
import type { Session } from './session.js';
import { DrizzleWrites } from './writes.js';

export function workFor(mapping: Mapping, root: Row): Work {
  const work = withFactoryLinks(mapping, sortWork(mapping, root), (row) =>
    mapping.relations.namesOn(mapping.tableAt(row)),
  );
  refuseUnstorable(mapping, work);
  return work;
}

/** Saves work in a transaction that is open. Gives what brings the entities up to date once that is sure. */
export async function saveWork(
  session: Session,
  work: Work,
  unlocked?: ReadonlySet<Row>,
): Promise<() => void> {
  const refresh = new Refresh(session);
  const verified = await lockAndVerify(
    session.mapping,
    new DrizzleReads(session, refresh.current),
    work,
    unlocked,
  );
  await writeInOrder(session.mapping, new DrizzleWrites(session, refresh, unlocked), verified);
  await refresh.readOutdated();
  return () => refresh.commit(work);
}
