import {
  ChangeSet,
  ChangeSetType,
  type EntityManager,
  type EntityProperty,
  EventType,
  Utils,
  wrap,
} from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Journal } from '../saving/journal.js';
import type { KeyType } from '../saving/keys.js';
import type { Holder, OnRemove, References } from '../saving/store.js';
import type { Tables } from '../tables.js';
import { columnsOf, describe, holderOf, isRelation, keyType, metaOf, propertyOf, tieOf } from './mapping.js';
import { dependentRelations, instantiate, related, writeRelation } from './relations.js';

const UNFILTERED = { filters: false } as const;

/**
 * Saves through a fork, never through the caller's unit of work: a flush would write whatever else
 * is pending, cannot scope a child to its parent, and leaves its snapshots wrong after a rollback.
 */
export class MikroTables implements Tables {
  /** Until the commit, only the twin of a new entity has a key that includes its parent. */
  private readonly twins = new Map<object, object>();

  constructor(
    private readonly owner: EntityManager,
    /** An empty fork in the transaction. */
    private readonly em: EntityManager,
    private readonly journal: Journal,
  ) {}

  holder({ entity }: Row, property: string): Holder {
    return holderOf(propertyOf(entity, property) as EntityProperty);
  }

  onRemove({ entity }: Row, property: string): OnRemove {
    return propertyOf(entity, property)?.orphanRemoval ? 'delete' : 'detach';
  }

  keyType({ entity }: Row, property: string): KeyType {
    return keyType(propertyOf(entity, property), isPostgres(this.em));
  }

  ties(row: Row): Map<string, unknown> {
    const tie = tieOf(row);
    if (!tie || !row.parent) return new Map();
    const values = Utils.flatten([this.wrapped(row.parent.entity).getPrimaryKeys() ?? []]) as unknown[];
    const shadows = metaOf(row.entity).props.filter(
      (prop) => (!isRelation(prop) || prop.mapToPk) && describe(row, prop.name) === 'parent',
    );
    return new Map(
      shadows.map((prop) => [prop.name, values[tie.fieldNames.indexOf(prop.fieldNames[0] as string)]]),
    );
  }

  exists(row: Row, withVersion: boolean): Promise<boolean> {
    return this.has(row.entity, this.where(row, withVersion));
  }

  isTaken(row: Row): Promise<boolean> {
    const { root, primaryKeys } = metaOf(row.entity);
    const key = row.key.filter((name) => describe(row, name) !== 'parent');
    const isUnique =
      primaryKeys.every((name) => key.includes(name)) ||
      key.some((name) => propertyOf(row.entity, name)?.unique);
    const where = Object.fromEntries(key.map((name) => [name, { $eq: (row.entity as Data)[name] }]));
    return this.em
      .count(root.className, { ...where, ...(isUnique ? {} : this.scope(row)) }, UNFILTERED)
      .then(Boolean);
  }

  holds({ entity: parent }: Row, property: string, entity: object): Promise<boolean> {
    return this.has(parent, { ...this.primaryKey(parent), [property]: this.keyOf(entity) });
  }

  /** Flushes a twin, so that hooks and defaults work as ever while no loaded entity learns of the new one. */
  async insert(row: Row, references: References): Promise<void> {
    const entity = row.entity as Data;
    const meta = metaOf(entity);
    const twin = instantiate(meta);
    Object.assign(
      entity,
      Object.fromEntries([...this.ties(row)].filter(([name]) => !propertyOf(entity, name)?.getter)),
    );
    const targets = new Map(references);
    const tie = tieOf(row);
    if (tie && row.parent && !tie.mapToPk) targets.set(tie.name, row.parent.entity);
    for (const name of new Set([...Object.keys(entity), ...columnsOf(meta).map((prop) => prop.name)])) {
      const prop = propertyOf(entity, name);
      if (!prop || !isRelation(prop) || prop.mapToPk) Reflect.set(twin, name, entity[name]);
      else if (holderOf(prop) === 'parent' && !targets.has(name))
        targets.set(name, related(entity, prop)[0] ?? null);
    }
    for (const [name, target] of targets) if (target) writeRelation(twin, name, this.reference(target));
    await this.em.persist(twin).flush();
    this.em.clear();
    for (const { name } of columnsOf(meta)) if (entity[name] !== twin[name]) entity[name] = twin[name];
    this.twins.set(entity, twin);
    wrap(entity, true).setSchema(wrap(twin, true).getSchema());
  }

  async update(row: Row, references: References): Promise<boolean> {
    const { em, owner, journal } = this;
    const entity = row.entity as Data;
    const meta = metaOf(entity);
    const comparator = em.getComparator();
    const snapshot = (owner.getUnitOfWork().getOriginalEntityData(entity) ?? {}) as Data;
    const changesSince = (data: object): Data =>
      comparator.diffEntities(meta.className, data, comparator.prepareEntity(entity));
    const rootOf = (name: string): string => {
      const outer = meta.properties[name]?.embedded?.[0];
      return outer === undefined ? name : rootOf(outer);
    };
    const payload = Object.fromEntries(
      Object.entries(changesSince(snapshot)).filter(([name]) => row.columns.includes(rootOf(name))),
    );
    // The ORM's own version column is in none of its snapshots.
    const version = row.version?.property;
    if (version && row.columns.includes(version))
      Object.assign(payload, toDatabase(em, entity, { [version]: entity[version] }));
    for (const [name, target] of references)
      payload[name] = target && this.wrapped(target).getPrimaryKey(true);

    const beforeHooks = comparator.prepareEntity(entity);
    const columns = columnsOf(meta);
    journal.remember(
      entity,
      columns.map(({ name }) => name),
    );
    for (const prop of columns) if (prop.onUpdate) entity[prop.name] = prop.onUpdate(entity, em);
    const changeSet = Object.assign(new ChangeSet(entity, ChangeSetType.UPDATE, payload, meta), {
      originalEntity: snapshot,
    });
    await em.getEventManager().dispatchEvent(EventType.beforeUpdate, { entity, meta, em, changeSet });
    for (const [name, value] of Object.entries(changesSince(beforeHooks))) payload[name] = value;
    for (const name of Object.keys(payload)) payload[name] ??= null;
    if (Object.keys(payload).length === 0) return this.exists(row, true);

    const where = this.where(row, true);
    const options = {
      ctx: em.getTransactionContext(),
      schema: wrap(entity, true).getSchema() ?? em.schema,
      convertCustomTypes: false,
    };
    const { affectedRows } = await em
      .getDriver()
      .nativeUpdate(meta.className, toDatabase(em, entity, where), { ...payload }, options);
    if (affectedRows === 0) return false;
    const { versionProperty } = meta;
    if (versionProperty && !(versionProperty in payload)) {
      // The ORM raises its own version column on every update, and the next flush compares it.
      const fresh = await em.findOneOrFail<Data>(meta.className, this.primaryKey(entity), {
        ...UNFILTERED,
        fields: [versionProperty] as never,
      });
      entity[versionProperty] = (fresh as Data)[versionProperty];

      em.clear();
    }
    await em.getEventManager().dispatchEvent(EventType.afterUpdate, { entity, meta, em, changeSet });
    journal.onCommit(() => Object.assign(snapshot, payload));
    return true;
  }

  /** Removes a twin, with all that the mapping removes along with it, loaded or not. */
  async delete(row: Row): Promise<boolean> {
    const { em } = this;
    const { className, primaryKeys } = metaOf(row.entity);
    const where = this.where(row, true);
    // A write that changes nothing locks the row to this parent and version until the delete.
    const name = tieOf(row)?.name ?? row.version?.property ?? (primaryKeys[0] as string);
    if ((await em.nativeUpdate(className, where, { [name]: where[name] }, UNFILTERED)) === 0) return false;
    const doomed = new Set<object>([
      await em.findOneOrFail(className, this.primaryKey(row.entity), UNFILTERED),
    ]);
    for (const entity of doomed) {
      const relations = dependentRelations(entity);
      if (relations.length > 0)
        await em.populate(entity, relations.map((prop) => prop.name) as never, UNFILTERED);
      for (const prop of relations) for (const item of related(entity, prop)) doomed.add(item);
    }
    await em.remove([...doomed]).flush();
    em.clear();
    return true;
  }

  async detach(row: Row): Promise<boolean> {
    const { className, versionProperty } = metaOf(row.entity);
    const tie = tieOf(row) as EntityProperty;
    if (!tie.nullable) {
      throw new TypeError(
        `A ${row.type} cannot be removed from "${row.parent?.type}.${row.property}": "${tie.name}" is not nullable. Set orphanRemoval: true on the relation.`,
      );
    }
    const kept = versionProperty ? { [versionProperty]: (row.entity as Data)[versionProperty] } : {};
    return (
      (await this.em.nativeUpdate(
        className,
        this.where(row, true),
        { [tie.name]: null, ...kept },
        UNFILTERED,
      )) > 0
    );
  }

  async join(
    { entity: parent }: Row,
    property: string,
    add: readonly object[],
    remove: readonly object[],
  ): Promise<void> {
    const prop = propertyOf(parent, property) as EntityProperty;
    const [first, second] = this.em.getMetadata().get(prop.pivotEntity).relations as [
      EntityProperty,
      EntityProperty,
    ];
    const [near, far] = prop.owner ? [first, second] : [second, first];
    const pair = (entity: object): Data => ({
      [near.name]: this.keyOf(parent),
      [far.name]: this.keyOf(entity),
    });
    for (const entity of remove) await this.em.nativeDelete(prop.pivotEntity, pair(entity), UNFILTERED);
    for (const entity of add) await this.em.insert(prop.pivotEntity, pair(entity));
  }

  private primaryKey(entity: object): Data {
    const { primaryKeys, className } = metaOf(entity);
    const key = this.keyOf(entity);
    if (key == null)
      throw new TypeError(`This ${className} has no primary key yet. Flush it first, or use saveNew.`);
    return primaryKeys.length === 1 ? { [primaryKeys[0] as string]: key } : (key as Data);
  }

  private scope(row: Row): Data {
    const tie = tieOf(row);
    return tie && row.parent ? { [tie.name]: this.keyOf(row.parent.entity) } : {};
  }

  private wrapped(entity: object) {
    return wrap(this.twins.get(entity) ?? entity, true);
  }

  private keyOf(entity: object): unknown {
    return this.wrapped(entity).getPrimaryKey();
  }

  private reference(entity: object): object {
    return this.em.getReference(metaOf(entity).className, this.keyOf(entity) as never);
  }

  private async has(entity: object, where: Data): Promise<boolean> {
    return (await this.em.count(metaOf(entity).className, where, UNFILTERED)) > 0;
  }

  private where(row: Row, withVersion: boolean): Data {
    const { version } = row;
    return {
      ...this.primaryKey(row.entity),
      ...this.scope(row),
      ...(withVersion && version && { [version.property]: version.before }),
    };
  }
}

export function isPostgres(em: EntityManager): boolean {
  return em.getPlatform().constructor.name.startsWith('PostgreSql');
}

/** The driver converts a condition only together with the data, and ours is converted already. */
function toDatabase(em: EntityManager, entity: object, where: Data): Data {
  const entries = Object.entries(where).map(([name, value]) => {
    const prop = propertyOf(entity, name);
    const type =
      prop?.customType ??
      (prop?.targetMeta?.compositePK ? undefined : prop?.targetMeta?.getPrimaryProps()[0]?.customType);
    return [name, type && value !== null ? type.convertToDatabaseValue(value, em.getPlatform()) : value];
  });
  return Object.fromEntries(entries);
}
