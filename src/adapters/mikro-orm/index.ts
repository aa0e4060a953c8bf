import type { EntityManager, EntityMetadata } from '@mikro-orm/core';
import { entryOf } from '../../model/data.js';
import type { Adapter, Place } from '../../runtime/api/adapter.js';
import { saveRow } from '../save-rows.js';
import { Journal } from '../saving/journal.js';
import { loadByKeys } from '../saving/keys.js';
import { describe, keyType, metaOf } from './mapping.js';
import { instantiate, readRelation, settle, writeRelation } from './relations.js';
import { isPostgres, MikroTables } from './tables.js';

export interface MikroOrmOptions {
  /** Entity classes by GraphQL type name, where the two names differ. */
  readonly entities?: Readonly<Record<string, { readonly name: string }>>;
}

/**
 * Saves patches through MikroORM, inside the EntityManager's transaction if one is open.
 * @example
 * const project = await em.findOneOrFail(Project, id, { populate: toPopulate(patch.relations(input)) });
 * await patch.save(project, input, { adapter: mikroOrmAdapter(em) });
 */
export function mikroOrmAdapter(manager: EntityManager, { entities }: MikroOrmOptions = {}): Adapter {
  const find = (type: string): EntityMetadata | undefined => {
    const all = manager.getMetadata().getAll();
    return entryOf(all, entryOf(entities, type)?.name ?? type);
  };
  const get = (type: string): EntityMetadata => {
    const meta = find(type);
    if (meta) return meta;
    throw new TypeError(
      `MikroORM has no entity named ${type}. Pass mikroOrmAdapter(em, { entities: { ${type}: YourClass } }).`,
    );
  };

  /** The entity or embeddable for a place; none inside a JSON column. */
  function metaAt(type: string, parent?: Place, property?: string): EntityMetadata | undefined {
    if (!parent) return get(type);
    const owner = parent.parent ? metaAt(parent.type, parent.parent, parent.property) : metaOf(parent.entity);
    const target = entryOf(owner?.properties, property ?? '')?.targetMeta;
    const named = find(type);
    // With inheritance, the relation names the base and the member names the class.
    if (target && named && (named.root === target.root || target.polymorphs?.includes(named))) return named;
    return target?.abstract ? get(type) : target;
  }

  return {
    describe,
    read: readRelation,
    write: writeRelation,
    create(type, parent, property) {
      const meta = metaAt(type, parent, property);
      return meta && instantiate(meta);
    },
    load(type, ids, key) {
      const meta = get(type);
      return loadByKeys(ids, keyType(meta.properties[key], isPostgres(manager)), (keys) =>
        manager.find(meta.className, { [key]: { $in: keys } }),
      );
    },
    async save(row) {
      const owner = manager.getContext(false);
      const journal = new Journal();
      const fork = owner.fork({ keepTransactionContext: true, disableContextResolution: true });
      await journal.run(() => fork.transactional((em) => saveRow(new MikroTables(owner, em, journal), row)));
      settle(owner, row);
    },
  };
}

/** `relations(input)` typed for `populate`, which otherwise wants paths that are known at compile time. */
export function toPopulate(relations: readonly string[]): never[] {
  return [...relations] as never[];
}
