import { type EntityManager, type EntityMetadata, FlushMode, wrap } from '@mikro-orm/core';
import { entryOf } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Adapter, Place } from '../../runtime/api/adapter.js';
import { type AdapterOptions, withConstraintIssues } from '../saving/constraint-issues.js';
import { mayRetry } from '../saving/may-retry.js';
import { fromColumn, storesAlike, toColumn } from './columns.js';
import { comparableOf, parseValue } from './conditions.js';
import { naming } from './layout.js';
import { allMetadata, checkVersion, nameOf } from './majors.js';
import { describe, metaOf } from './mapping.js';
import { instantiate, readRelation, writeRelation } from './relations.js';
import { save } from './save.js';
import { openContext } from './transaction.js';
import { transaction } from './update.js';

export interface MikroOrmOptions extends AdapterOptions {
  /** Entity classes by GraphQL type name, where the two names differ. */
  readonly entities?: Readonly<Record<string, { readonly name: string }>>;
}

/**
 * Saves patches through MikroORM, inside the EntityManager's transaction if one is open.
 * @example
 * const project = await patch.update({ id }, input, { adapter: mikroOrmAdapter(em) });
 */
export function mikroOrmAdapter(manager: EntityManager, options: MikroOrmOptions = {}): Adapter {
  checkVersion();
  let byName: Map<string, EntityMetadata> | undefined;
  const find = (type: string): EntityMetadata | undefined => {
    byName ??= new Map(allMetadata(manager).map((meta) => [meta.className, meta]));
    return byName.get(entryOf(options.entities, type)?.name ?? type);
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

  const adapter: Adapter = {
    describe,
    read: readRelation,
    write: writeRelation,
    fromColumn,
    toColumn,
    storesAlike,
    embedsAlike: storesAlike,
    raisesVersion: ({ entity }, property) => metaOf(entity).versionProperty === property,
    create(type, parent, property) {
      const meta = metaAt(type, parent, property);
      return meta && instantiate(meta);
    },
    async load(type, ids, key, root) {
      const meta = get(type);
      const schema =
        root && meta.schema === '*' && metaOf(root).schema === '*' ? wrap(root, true).getSchema() : undefined;
      // A second query, for an eager relation, would not get the flush mode.
      const findOptions = { schema, flushMode: FlushMode.COMMIT, strategy: 'joined' } as const;
      const column = comparableOf(meta, key)?.column;
      const keys = column
        ? ids.map((id) => parseValue(manager, column, id)).filter((id) => id !== undefined)
        : ids;
      const found: object[][] = [];
      for (const batch of inBatches(keys, 10_000))
        found.push(await manager.find(nameOf(manager, meta), { [key]: { $in: batch } }, { ...findOptions }));
      return found.flat();
    },
    save: (row) => withConstraintIssues(options, naming, row, () => save(manager.getContext(false), row)),
    transaction: (run) =>
      transaction(manager.getContext(false), options, get, (bound) => run({ ...adapter, ...bound })),
    mayRetry: (error) => mayRetry(openContext(manager.getContext(false)) !== undefined, error),
    find: refuseUnbound,
    fetch: refuseUnbound,
  };
  return adapter;
}

function refuseUnbound(): never {
  throw new TypeError('find and fetch need a transaction. Call them on the adapter that transaction gives.');
}

/** `relations(input)` typed for `populate`, which otherwise wants paths that are known at compile time. */
export function toPopulate(relations: readonly string[]): never[] {
  return [...relations] as never[];
}
