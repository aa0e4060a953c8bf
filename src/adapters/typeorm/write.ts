import type { EntityManager, QueryRunner } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject.js';
import type { Row } from '../../runtime/api/adapter.js';
import { lockAndVerify } from '../saving/verify.js';
import type { Work } from '../saving/work.js';
import { isRelation, type Slot } from './columns.js';
import { hasHooks } from './connection.js';
import type { Edits } from './edits.js';
import { broadcast, pendingUpdates } from './events.js';
import { TypeOrmLayout } from './layout.js';
import type { Mapping } from './mapping.js';
import { inStages } from './order.js';
import { editEagerLists, editRelationIds, partialEdits } from './partial-lists.js';
import type { Patched } from './patched.js';
import { type Held, TypeOrmReads } from './reads.js';
import { mirrorKeys, setReferences, withScalarKeys } from './references.js';
import { refresh } from './refresh.js';
import { refuseUnwritable } from './refusals.js';
import { Remakes } from './remakes.js';
import type { Save } from './save.js';
import { deletePairs, deleteRows, insertPairs, insertRows, updateRows } from './statements.js';
import { advanceStuckTimestamps, fitTimestamps, hideVersions } from './versions.js';

/** Saves work in the manager's open transaction. If it throws, roll that back and undo the edits. */
export async function saveWork(
  manager: EntityManager,
  mapping: Mapping,
  patched: Patched,
  planned: Work,
  edits: Edits,
  held?: Held,
): Promise<void> {
  refuseUnwritable(mapping, patched, planned);
  const remakes = new Remakes(mapping, planned);
  const reads = new TypeOrmReads(manager, mapping, remakes, held);
  const work = await lockAndVerify(new TypeOrmLayout(mapping, remakes), reads, planned);
  const changed = new Map<Row, Set<Slot>>();
  for (const row of [...work.detaches, ...work.rows.filter(({ op }) => op === 'update' || op === 'move')])
    changed.set(row, new Set(patched.alterations(row).flatMap(({ slot }) => (isRelation(slot) ? [] : slot))));
  const runner = manager.queryRunner as QueryRunner;
  const save: Save = { manager, runner, mapping, edits, stored: reads.stored, changed };

  const lists = partialEdits(save, work);
  editEagerLists(save, lists);
  const untie = setReferences(save, work);
  fitTimestamps(save);
  const isHeard = hasHooks(mapping.source);
  let updates = new Map<Row, Subject>();
  if (isHeard) {
    const showVersions = hideVersions(save);
    await broadcast(save, work, 'Before', pendingUpdates(save));
    updates = pendingUpdates(save);
    showVersions();
  }

  await deletePairs(save, work.unjoins);
  for (const stage of inStages(save, work, remakes.successors)) {
    // Rows of earlier stages have their keys by now.
    for (const row of [...stage.updates, ...stage.inserts]) mirrorKeys(save, row);
    await deleteRows(save, stage.deletes);
    await updateRows(save, stage.updates);
    await withScalarKeys(save, stage.inserts, () => insertRows(save, stage.inserts));
  }
  await insertPairs(save, work.joins);

  await refresh(save, work);
  editRelationIds(save, lists);
  await advanceStuckTimestamps(save);
  if (isHeard) await broadcast(save, work, 'After', updates);
  untie();
}
