import {
  Collection,
  EntityHelper,
  type EntityManager,
  type EntityMetadata,
  type EntityProperty,
  Utils,
  wrap,
} from '@mikro-orm/core';
import { type Data, entryOf } from '../../model/data.js';
import type { Swap } from './carry.js';
import { fromColumn, readColumn, writeColumn } from './columns.js';
import { isLink, isToMany, isUnsaved, metaOf } from './mapping.js';
import { point, refill, related, targetOf } from './relations.js';
import { copyValue } from './values.js';

/** The stand-in for one of the caller's entities, and how it began. */
export interface Twin {
  original: object;
  readonly entity: object;
  /** By property: a column's value, a to-one relation's twin, or the twins in a loaded collection. */
  readonly given: Map<string, unknown>;
  /** What the fork takes to be stored. */
  snapshot: Data;
}

/**
 * Copies of the caller's entities in a fork. The fork takes them as they are to be stored, so it writes
 * none of the caller's pending changes, and a failed flush leaves the caller's own untouched.
 * New entities need no copy: they go into the fork themselves.
 */
export class Twins {
  readonly all: Twin[] = [];
  private readonly byEntity = new Map<object, Twin>();

  /** Unless hooks may read them, collections keep only the items for which `isNeeded` says so. */
  constructor(
    private readonly em: EntityManager,
    private readonly isWatched: boolean,
    private readonly isNeeded: (item: object) => boolean,
    private readonly unify?: Swap,
  ) {}

  /** The twin that an entity has, or is. */
  find(entity: object): Twin | undefined {
    return this.byEntity.get(entity);
  }

  /** What stands for an entity in the fork. */
  readonly of = (entity: object): object => {
    return this.byEntity.get(entity)?.entity ?? (isUnsaved(entity) ? entity : this.add(entity));
  };

  /** Makes the twin of a stored entity. It is not complete until `finish`. */
  add(original: object): object {
    const known = this.byEntity.get(original);
    if (known) return known.entity;
    // The `set` option may give a link in its `Ref`.
    const bare = targetOf(original) ?? original;
    const chosen = this.unify?.(bare) ?? bare;
    if (chosen !== original) {
      const entity = this.add(chosen);
      this.byEntity.set(original, this.byEntity.get(entity) as Twin);
      return entity;
    }
    const entity = blank(metaOf(original), this.isWatched);
    const twin = { original, entity, given: new Map(), snapshot: {} };
    this.byEntity.set(original, twin).set(entity, twin);
    this.all.push(twin);
    return entity;
  }

  /** Fills the twins, along with those that they lead to, and hands them to the fork. */
  finish(): void {
    for (const twin of this.all) {
      this.copyColumns(twin);
      for (const prop of metaOf(twin.original).relations) if (isLink(prop)) this.copyRelation(twin, prop);
    }
    // A key may be made of relations, so no twin has one before all are filled.
    for (const twin of this.all) {
      const from = wrap(twin.original, true);
      const to = wrap(twin.entity, true);
      to.setSchema(from.getSchema());
      to.__initialized = from.__initialized;
      to.__onLoadFired = from.__initialized;
      Reflect.set(to, '__touched', false);
      if (this.isWatched) to.__loadedProperties = new Set(from.__loadedProperties);
      this.em.getUnitOfWork().register(twin.entity);
      twin.snapshot = this.em.getComparator().prepareEntity(twin.entity);
      to.__originalEntityData = twin.snapshot;
    }
  }

  private copyColumns({ original, entity, given }: Twin): void {
    const { properties } = metaOf(original);
    for (const name of stateNamesOf(original)) {
      const held = (original as Data)[name];
      if (held === undefined) continue;
      const value = entryOf(properties, name) ? copyValue(fromColumn(held), this.of) : held;
      if (Utils.isScalarReference(held)) writeColumn(entity, name, value);
      else Reflect.set(entity, name, value);
      given.set(name, readColumn(entity, name));
    }
  }

  /** An entity that the caller has yet to flush is left out, or the fork would insert it. */
  private copyRelation({ original, entity, given }: Twin, prop: EntityProperty): void {
    const held = (original as Data)[prop.name];
    if (!isToMany(prop)) {
      const target = targetOf(held);
      const twin = target && this.isStored(target) ? this.add(target) : held === null ? null : undefined;
      if (twin !== undefined) point(entity, prop, twin);
      given.set(prop.name, twin);
    } else if (Utils.isCollection(held)) {
      const collection = Collection.create(entity as Data, prop.name, undefined, false) as Collection<object>;
      if (!held.isInitialized()) return;
      // MikroORM stores an order by writing the whole list again.
      const items = related(original, prop).filter(
        (item) => (this.isWatched || prop.fixedOrder || this.isNeeded(item)) && this.isStored(item),
      );
      const twins = items.map(this.of);
      refill(collection, twins);
      given.set(prop.name, twins);
    }
  }

  private isStored(entity: object): boolean {
    return this.byEntity.has(entity) || !isUnsaved(entity);
  }
}

const prototypes = new WeakMap<EntityMetadata, object>();

/** MikroORM defines its accessors on each instance, which is slow. Twins that no hook sees can inherit them. */
function blank(meta: EntityMetadata, isWatched: boolean): object {
  if (isWatched || meta.forceConstructor) {
    const entity: object = meta.forceConstructor
      ? new (meta.class as new () => Data)()
      : Object.create(meta.prototype);
    EntityHelper.ensurePropagation(entity);
    return entity;
  }
  if (!prototypes.has(meta)) prototypes.set(meta, Object.create(meta.prototype, meta.definedProperties));
  return Object.create(prototypes.get(meta) as object);
}

/** The properties that hold an entity's state apart from its relations, unmapped ones too: hooks may read any. */
export function stateNamesOf(entity: object): string[] {
  const { links, columns } = namesIn(metaOf(entity));
  const names = Object.keys(entity).filter((name) => !links.has(name));
  for (const name of columns) if (!Object.hasOwn(entity, name) && name in entity) names.push(name);
  return names;
}

interface PropertyNames {
  readonly links: ReadonlySet<string>;
  readonly columns: readonly string[];
}

const propertyNames = new WeakMap<EntityMetadata, PropertyNames>();

function namesIn(meta: EntityMetadata): PropertyNames {
  let names = propertyNames.get(meta);
  if (names) return names;
  const columns = meta.props.filter((prop) => !prop.embedded && !isLink(prop) && prop.persist !== false);
  names = {
    links: new Set(meta.props.filter(isLink).map(({ name }) => name)),
    columns: columns.map(({ name }) => name),
  };
  propertyNames.set(meta, names);
  return names;
}
