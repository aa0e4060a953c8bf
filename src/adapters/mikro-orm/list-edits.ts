import { type Collection, type EntityProperty, Utils } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { refill } from './relations.js';

export interface ListEdit {
  readonly added: Set<object>;
  readonly removed: Set<object>;
}

/** Gathers additions and removals by collection, as one refill costs as much as one removal. */
export class ListEdits extends Map<Collection<object>, ListEdit> {
  note(entity: object | undefined, property: string | undefined, kind: keyof ListEdit, item: object): void {
    const held = entity && property ? (entity as Data)[property] : undefined;
    if (!Utils.isCollection(held)) return;
    const edit = this.get(held as Collection<object>) ?? { added: new Set(), removed: new Set() };
    edit[kind].add(item);
    this.set(held as Collection<object>, edit);
  }

  /** Notes a row of a join table on both of its sides. */
  notePair(entity: object, prop: EntityProperty, kind: keyof ListEdit, item: object): void {
    this.note(entity, prop.name, kind, item);
    this.note(item, prop.inversedBy ?? prop.mappedBy, kind, entity);
  }
}

export function edited(items: readonly object[], { added, removed }: ListEdit): object[] {
  return [...new Set([...items.filter((item) => !removed.has(item)), ...added])];
}

/** Shows an edit in a loaded collection, as one that is stored. What was left to flush still is. */
export function showEdit(collection: Collection<object>, edit: ListEdit): void {
  if (!collection.isInitialized()) return;
  const items = edited(collection.getItems(false), edit);
  refill(collection, items, pendingIn(collection) ? edited(collection.getSnapshot() ?? [], edit) : items);
}

/** The edit that a collection has yet to flush, if any. */
export function pendingIn(collection: Collection<object>): ListEdit | undefined {
  if (!collection.isDirty()) return undefined;
  const [items, stored] = [new Set(collection.getItems(false)), new Set(collection.getSnapshot())];
  const added = new Set([...items].filter((item) => !stored.has(item)));
  const removed = new Set([...stored].filter((item) => !items.has(item)));
  return added.size + removed.size > 0 ? { added, removed } : undefined;
}

/** Leaves an edit for the next flush to store. A collection that is not loaded stays so. */
export function stageEdit(collection: Collection<object>, edit: ListEdit): void {
  if (collection.isInitialized()) {
    const before = edited(collection.getSnapshot() ?? [], { added: edit.removed, removed: edit.added });
    refill(collection, edited(collection.getItems(false), edit), before);
    return;
  }
  // `remove` wants the whole list, but a flush only compares the items with the snapshot.
  for (const item of edit.added) collection.addWithoutPropagation(item);
  const snapshot = collection.getSnapshot() as object[];
  const known = new Set(snapshot);
  for (const item of edit.removed) if (!known.has(item)) snapshot.push(item);
  collection.setDirty();
}

/** Keeps an edit in a collection that is not loaded, should a hook load it before the edit is stored. */
export function keepOnLoad(collection: Collection<object>, edit: ListEdit, isStaged: boolean): void {
  if (collection.isInitialized()) return;
  Object.defineProperty(collection, 'hydrate', {
    configurable: true,
    value(stored: object[], _: unknown, isPartial?: boolean): void {
      Reflect.deleteProperty(collection, 'hydrate');
      // With the items, it would tell their side that they are here, and undo the edit there.
      collection.hydrate([], false, isPartial);
      const items = edited(stored, edit);
      refill(collection, items, isStaged ? stored : items);
    },
  });
}
