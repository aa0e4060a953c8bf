import type { EntityMetadata } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject.js';
import { BroadcasterResult } from 'typeorm/subscriber/BroadcasterResult.js';
import type { Row } from '../../runtime/api/adapter.js';
import { turns } from '../../runtime/commit/turns.js';
import type { Pair } from '../saving/store.js';
import type { Work } from '../saving/work.js';
import { isRelation, ownValue, type Slot, toValues, valueAt } from './columns.js';
import { Imprint } from './imprint.js';
import { isSoftRemoval } from './removal.js';
import type { Save } from './save.js';
import { comparedSubject, removeSubject } from './subjects.js';

/**
 * Calls listeners and subscribers as TypeORM's own save does: for all rows before the first write, or after
 * the last, with the caller's entities. What they change is added to what is written.
 */
export async function broadcast(
  save: Save,
  work: Work,
  when: 'Before' | 'After',
  updates: ReadonlyMap<Row, Subject>,
): Promise<void> {
  const { mapping } = save;
  const { broadcaster } = save.runner;
  const result = new BroadcasterResult();
  // The rows of a join table have no entity, and only subscribers hear of them.
  const none = undefined as never;

  function sendInsert(meta: EntityMetadata, entity: object, identifier: object | undefined): void {
    if (when === 'Before') broadcaster.broadcastBeforeInsertEvent(result, meta, entity);
    else broadcaster.broadcastAfterInsertEvent(result, meta, entity, identifier);
  }

  function send(): void {
    for (const row of work.inserts) {
      const meta = mapping.meta(row);
      sendInsert(meta, row.entity, meta.getEntityIdMap(row.entity));
    }
    for (const pair of work.joins) {
      const [meta, identifier] = junctionRow(save, pair);
      sendInsert(meta, none, identifier);
    }
    for (const [row, { databaseEntity, diffColumns, diffRelations }] of updates) {
      const meta = mapping.meta(row);
      broadcaster[`broadcast${when}UpdateEvent`](
        result,
        meta,
        row.entity,
        databaseEntity,
        diffColumns,
        diffRelations,
      );
    }
    for (const pair of work.unjoins) {
      const [meta, identifier] = junctionRow(save, pair);
      broadcaster[`broadcast${when}RemoveEvent`](result, meta, none, none, identifier);
    }
    for (const row of work.deletes) {
      const { metadata, databaseEntity, identifier } = removeSubject(save, row);
      const event = isSoftRemoval(mapping, row) ? 'SoftRemove' : 'Remove';
      broadcaster[`broadcast${when}${event}Event`](result, metadata, row.entity, databaseEntity, identifier);
    }
  }

  const watches = work.rows.filter((row) => !row.isNew).map((row) => watch(save, row));
  try {
    turns.callHook(send);
    await Promise.all(result.promises);
  } finally {
    // When one hook fails, the others are still at work on the entities and the connection.
    await Promise.allSettled(result.promises);
    for (const finish of watches) finish();
  }
}

/** The rows that differ from the stored ones, with how they do. */
export function pendingUpdates(save: Save): Map<Row, Subject> {
  const updates = new Map<Row, Subject>();
  for (const [row, slots] of save.changed) {
    const subject = slots.size > 0 ? comparedSubject(save, row) : undefined;
    if (subject?.mustBeUpdated) updates.set(row, subject);
  }
  return updates;
}

/** Returns how to note what has been done to a row's entity since. */
function watch({ mapping, changed, edits }: Save, row: Row): () => void {
  const { entity } = row;
  const { nonVirtualColumns, relationsWithJoinColumns, allEmbeddeds } = mapping.meta(row);
  const holders = [entity, ...allEmbeddeds.map((each) => valueAt(each.parentPropertyNames, entity))];
  const imprints = holders.map((holder) => new Imprint(holder, false));
  const slots = [...nonVirtualColumns, ...relationsWithJoinColumns].map((slot: Slot) => {
    const value = ownValue(slot, entity);
    const isEntity = isRelation(slot) || slot.propertyPath === slot.relationMetadata?.propertyPath;
    return { slot, value, imprint: new Imprint(isEntity ? undefined : value, true) };
  });
  return () => {
    for (const undo of imprints.flatMap((imprint) => imprint.undos())) edits.onUndo(undo);
    for (const { slot, value, imprint } of slots) {
      const undos = imprint.undos();
      for (const undo of undos) edits.onUndo(undo);
      const now = ownValue(slot, entity);
      if (undos.length === 0 && Object.is(now, value)) continue;
      // To TypeORM, `undefined` means "leave it".
      changed.get(row)?.[now === undefined ? 'delete' : 'add'](slot);
    }
  };
}

function junctionRow({ mapping }: Save, pair: Pair): [EntityMetadata, object] {
  const { meta, key } = mapping.junctionRow(pair);
  return [meta, toValues(key)];
}
