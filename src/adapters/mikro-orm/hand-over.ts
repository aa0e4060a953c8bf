import {
  ChangeSetType,
  Collection,
  type EntityManager,
  type EntityProperty,
  Utils,
  wrap,
} from '@mikro-orm/core';
import { type Data, entryOf } from '../../model/data.js';
import { copyColumn, copyLink, differences, enrol, heldBy, repoint, type Swap } from './carry.js';
import { readColumn } from './columns.js';
import { edited, ListEdits, pendingIn, showEdit } from './list-edits.js';
import { ReferenceKind } from './majors.js';
import { isLink, metaOf, outermost, relationOf } from './mapping.js';
import type { Reader } from './reader.js';
import { collectionOf, refill, related } from './relations.js';
import { type Flushed, settle } from './settle.js';
import { stateNamesOf } from './twins.js';

/** By entity, what its many-to-one relations point at. */
type Targets = Map<object, (object | undefined)[]>;

/**
 * Gives the caller what a committed `update` has read and saved, and returns its root. An entity that
 * the caller holds stays the one for its row, and keeps its pending changes.
 */
export function handOver(owner: EntityManager, reader: Reader, root: object, flushed?: Flushed): object {
  const read = [...reader.em.getUnitOfWork().getIdentityMap()] as object[];
  const held = new Map(read.map((entity) => [entity, heldBy(owner, entity)]));
  const swap: Swap = (entity) => held.get(entity) ?? entity;
  const parts = reader.parts.filter(([entity, property]) => !collectionOf(entity, property).isInitialized());

  const before: Targets = new Map();
  for (const [entity, own] of held) {
    before.set(own ?? entity, own ? targetsOf(own) : []);
    if (!own) repoint(entity, swap);
    else if (wrap(entity).isInitialized()) refresh(owner, entity, own, swap);
  }
  enrol(
    owner,
    read.filter((entity) => !held.get(entity)),
  );

  const edits = new ListEdits();
  if (flushed) {
    const { twins, written, work } = flushed;
    for (const twin of twins.all) twin.original = swap(twin.original);
    settle(owner, flushed);
    for (const { type, entity } of written) if (type === ChangeSetType.CREATE) before.set(entity, []);
    const own: Swap = (entity) => twins.find(entity)?.original ?? entity;
    for (const [kind, pairs] of [
      ['removed', work.unjoins],
      ['added', work.joins],
    ] as const)
      for (const { parent, property, entity } of pairs)
        edits.notePair(own(parent.entity), relationOf(parent.entity, property), kind, own(entity));
  }
  noteRetied(edits, before);
  for (const [collection, edit] of edits) showEdit(collection, edit);

  // The rest of such a list was not read, so what the caller had of it may be out of date.
  for (const [entity, property] of parts)
    if (!pendingIn(collectionOf(swap(entity), property)))
      Collection.create(swap(entity) as Data, property, undefined, false);
  return swap(root);
}

function refresh(owner: EntityManager, fresh: object, own: object, swap: Swap): void {
  const meta = metaOf(fresh);
  const [from, to] = [wrap(fresh, true), wrap(own, true)];
  const changed = differences(
    owner,
    own,
    to.__originalEntityData ?? {},
    owner.getComparator().prepareEntity(own),
  );
  const pending = new Set(
    changed.flatMap((name) => {
      const prop = entryOf(meta.properties, name);
      return prop && !prop.primary ? outermost(meta, prop).name : [];
    }),
  );
  // With inheritance, a reference may be of the base class.
  if (!(own instanceof meta.class)) Object.setPrototypeOf(own, meta.prototype);

  for (const name of stateNamesOf(fresh)) {
    const isState = Object.hasOwn(meta.properties, name) || !to.__initialized;
    const isRead = readColumn(fresh, name) !== undefined || from.__loadedProperties.has(name);
    if (isState && (isRead || !to.__initialized) && !pending.has(name)) copyColumn(fresh, own, name, swap);
  }
  for (const prop of meta.relations.filter(isLink)) {
    const value = (fresh as Data)[prop.name];
    if (Utils.isCollection(value)) refreshList(value as Collection<object>, own, prop, swap);
    else if (value !== undefined && !pending.has(prop.name)) copyLink(fresh, own, prop, swap);
  }
  for (const name of from.__loadedProperties) to.__loadedProperties.add(name);
  Object.assign(to, {
    __originalEntityData: { ...to.__originalEntityData, ...from.__originalEntityData },
    __initialized: true,
    __onLoadFired: true,
  });
}

function refreshList(fresh: Collection<object>, own: object, prop: EntityProperty, swap: Swap): void {
  if (!Utils.isCollection((own as Data)[prop.name]))
    Collection.create(own as Data, prop.name, undefined, false);
  if (!fresh.isInitialized()) return;
  const collection = collectionOf(own, prop.name);
  const [stored, pending] = [fresh.getItems().map(swap), pendingIn(collection)];
  collection.hydrate([], false, fresh.isPartial());
  refill(collection, pending ? edited(stored, pending) : stored, stored);
}

function tiesIn(entity: object): EntityProperty[] {
  return metaOf(entity).relations.filter(
    (prop) => prop.kind === ReferenceKind.MANY_TO_ONE && prop.inversedBy && isLink(prop),
  );
}

function targetsOf(entity: object): (object | undefined)[] {
  return tiesIn(entity).map((prop) => related(entity, prop)[0]);
}

/** The caller may have loaded lists that the update did not, and that a row has left or joined. */
function noteRetied(edits: ListEdits, before: Targets): void {
  for (const [entity, targets] of before) {
    if (!wrap(entity, true).__managed) continue;
    for (const [index, prop] of tiesIn(entity).entries()) {
      const [now] = related(entity, prop);
      if (now === targets[index]) continue;
      edits.note(targets[index], prop.inversedBy, 'removed', entity);
      // A list with a condition may not be for this row.
      if (now && !collectionOf(now, prop.inversedBy).isPartial())
        edits.note(now, prop.inversedBy, 'added', entity);
    }
  }
}
