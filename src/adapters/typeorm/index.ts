import {
  type DataSource,
  type EntityManager,
  type EntityMetadata,
  type FindOptionsRelations,
  In,
} from 'typeorm';
import type { Adapter, Place } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { saveRow } from '../save-rows.js';
import { Journal } from '../saving/journal.js';
import { loadByKeys } from '../saving/keys.js';
import { Mapping, type TypeOrmOptions } from './mapping.js';
import { TypeOrmTables } from './tables.js';

export type { TypeOrmOptions };

/**
 * Saves patches through TypeORM, inside the manager's transaction if one is open.
 * @example
 * const project = await manager.findOneOrFail(Project, { where: { id }, relations: toRelations(patch.relations(input)) });
 * await patch.save(project, input, { adapter: typeOrmAdapter(manager) });
 */
export function typeOrmAdapter(manager: EntityManager, options: TypeOrmOptions = {}): Adapter {
  // TypeORM 0.3 calls it `connection`.
  const mapping = new Mapping(
    manager.dataSource ?? (manager as { connection: DataSource }).connection,
    options,
  );

  function embeddedAt(
    parent: Place,
    property: string | undefined,
  ): EntityMetadata['embeddeds'][number] | undefined {
    const owner = mapping.find(parent) ?? (parent.parent && embeddedAt(parent.parent, parent.property));
    return owner?.embeddeds.find(({ propertyName }) => propertyName === property);
  }

  return {
    describe: (place, property) => mapping.describe(place, property),
    create: (type, parent, property) =>
      (mapping.find({ type, parent, property }) ?? (parent && embeddedAt(parent, property)))?.create(),
    load(type, ids, key) {
      const meta = mapping.named(type);
      const keyType = mapping.keyType(meta.findColumnWithPropertyName(key));
      return loadByKeys(ids, keyType, (keys) => manager.findBy<object>(meta.target, { [key]: In(keys) }));
    },
    save(row) {
      const journal = new Journal();
      return journal.run(() =>
        manager.transaction((inner) => saveRow(new TypeOrmTables(inner, mapping, journal), row)),
      );
    },
  };
}

/** `relations(input)` as the `relations` of a find. */
export function toRelations<Entity>(relations: readonly string[]): FindOptionsRelations<Entity> {
  return relationTree(relations, (below) => below) as FindOptionsRelations<Entity>;
}
