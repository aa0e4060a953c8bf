import {
  ChangeSetType,
  type Collection,
  type EntityManager,
  type EntityProperty,
  wrap,
} from '@mikro-orm/core';
import { type Data, entryOf } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Work } from '../saving/work.js';
import { copyColumn, copyLink, differences, enrol, heldBy, repoint } from './carry.js';
import { readColumn } from './columns.js';
import type { Change } from './flush.js';
import { forget, letGo } from './forget.js';
import { isLink, isToMany, metaOf, outermost, relationOf } from './mapping.js';
import { refill, related, targetOf } from './relations.js';
import { stateNamesOf, type Twin, type Twins } from './twins.js';

/** What a save did in its fork. */
export interface Flushed {
  readonly work: Work;
  readonly twins: Twins;
  readonly written: readonly Change[];
  readonly watched: boolean;
  /** By table, the rows that were deleted beside the flush. */
  readonly unlocked: readonly Row[][];
}

/** Brings the caller's entities in line with a committed save, leaving nothing of it to flush. */
export function settle(owner: EntityManager, flushed: Flushed): void {
  new Settling(owner, flushed).run();
}

class Settling {
  /** Entities that came to be in the fork, and now go to the caller. */
  private readonly adopted = new Set<object>();

  constructor(
    private readonly owner: EntityManager,
    private readonly flushed: Flushed,
  ) {}

  run(): void {
    const { work, twins, written, unlocked } = this.flushed;
    const deleted = new Set<object>();
    for (const { type, entity } of written) if (type === ChangeSetType.CREATE) this.adopted.add(entity);
    this.originalOf(work.root.entity);
    for (const twin of twins.all) {
      if (!wrap(twin.entity, true).__managed) deleted.add(twin.original);
      else if (wrap(twin.original).isInitialized()) this.update(twin);
    }
    // A hook, or the search for dependents, may have loaded a row that the caller holds too.
    for (const change of written) {
      const original =
        !twins.find(change.entity) &&
        change.type !== ChangeSetType.CREATE &&
        heldBy(this.owner, change.entity);
      if (!original) continue;
      if (!wrap(change.entity, true).__managed) deleted.add(original);
      else if (wrap(original).isInitialized()) this.updateFrom(change, original);
    }
    for (const rows of unlocked) {
      const { parent, property } = rows[0] as Row;
      const { entity: holder } = parent as Row;
      for (const { entity } of rows) deleted.add(entity);
      // The holder may be of another unit of work than the owner's.
      letGo(holder, relationOf(holder, property as string), deleted);
    }
    for (const entity of this.adopted) repoint(entity, this.originalOf);
    enrol(this.owner, this.adopted);
    if (deleted.size === 0) return;
    forget(this.owner, deleted);
    // A new row may have the key of a deleted one, and has lost its place along with that.
    enrol(this.owner, this.adopted);
  }

  private readonly originalOf = (entity: object): object => {
    const known =
      this.flushed.twins.find(entity)?.original ??
      (this.adopted.has(entity) ? entity : heldBy(this.owner, entity));
    if (!known) this.adopted.add(entity);
    return known ?? entity;
  };

  private update({ original, entity, given, snapshot }: Twin): void {
    const meta = metaOf(entity);
    const stored = wrap(entity, true).__originalEntityData as Data;
    const saved = stored === snapshot ? [] : differences(this.owner, entity, snapshot, stored);
    // What a hook changed after its entity was written is left to the caller's flush, as it would be in its own.
    const late = this.flushed.watched
      ? differences(this.owner, entity, stored, this.owner.getComparator().prepareEntity(entity))
      : [];
    const changed = saved
      .concat(late)
      .map((name) => outermost(meta, meta.properties[name] as EntityProperty).name);
    markSaved(original, stored, saved);
    for (const name of stateNamesOf(entity))
      if (changed.includes(name) || readColumn(entity, name) !== given.get(name))
        copyColumn(entity, original, name, this.originalOf);
    for (const prop of meta.relations) {
      if (!isLink(prop)) continue;
      if (isToMany(prop))
        this.updateCollection(entity, original, prop, given.get(prop.name) as object[] | undefined);
      else this.updateLink(entity, original, prop, given.get(prop.name));
    }
  }

  private updateLink(entity: object, original: object, prop: EntityProperty, given: unknown): void {
    const now = targetOf((entity as Data)[prop.name]) ?? (entity as Data)[prop.name];
    if (now === given) return;
    // The flush lets go of what it deleted, but would leave that for the next one to write.
    if (now == null && given && !wrap(given as object, true).__managed)
      letGo(original, prop, new Set([this.originalOf(given as object)]));
    copyLink(entity, original, prop, this.originalOf);
  }

  private updateFrom({ entity, meta, payload }: Change, original: object): void {
    const props = Object.keys(payload).flatMap((name) => entryOf(meta.properties, name) ?? []);
    for (const prop of props) {
      if (isLink(prop)) copyLink(entity, original, prop, this.originalOf);
      else copyColumn(entity, original, outermost(meta, prop).name, this.originalOf);
    }
    markSaved(
      original,
      wrap(entity, true).__originalEntityData as Data,
      props.filter((prop) => !prop.version).map(({ name }) => name),
    );
  }

  /** Does to the caller's collection what was done to the twin's. The caller's own changes to it stay pending. */
  private updateCollection(
    entity: object,
    original: object,
    prop: EntityProperty,
    given: object[] | undefined,
  ): void {
    const now = related(entity, prop);
    if (!given || (now.length === given.length && now.every((item, index) => item === given[index]))) return;
    const collection = (original as Data)[prop.name] as Collection<object>;
    const [before, after] = [new Set(given.map(this.originalOf)), new Set(now.map(this.originalOf))];
    const redo = (items: readonly object[]): object[] => {
      const staying = items.filter((item) => after.has(item) || !before.has(item));
      const had = new Set(items);
      const queue = [...after].filter((item) => had.has(item) || !before.has(item));
      // The items that the twin had take its order, around those that it lacked.
      let next = 0;
      return staying
        .map((item) => (after.has(item) ? (queue[next++] as object) : item))
        .concat(queue.slice(next));
    };
    const pending = collection.isDirty() && !prop.fixedOrder ? collection.getSnapshot() : undefined;
    const result = redo(collection.getItems(false));
    const stored = pending && redo(pending);
    const kept = new Set(stored);
    refill(
      collection,
      result,
      stored && (kept.size !== result.length || result.some((item) => !kept.has(item))) ? stored : result,
    );
  }
}

function markSaved(original: object, stored: Data, names: readonly string[]): void {
  const snapshot = wrap(original, true).__originalEntityData as Data | undefined;
  if (snapshot) for (const name of names) snapshot[name] = stored[name];
}
