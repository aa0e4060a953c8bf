import {
  type DataSource,
  type EntityManager,
  type EntityMetadata,
  type FindOptionsRelations,
  In,
} from 'typeorm';
import type { Adapter, Place } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { withConstraintIssues } from '../saving/constraint-issues.js';
import { rowsUnder } from '../saving/constraints/suspects.js';
import { loadByKeys } from '../saving/keys.js';
import { sortWork } from '../saving/work.js';
import { storesAlike } from './alike.js';
import { Edits } from './edits.js';
import { addHiddenRelations } from './hidden-relations.js';
import { TypeOrmLayout } from './layout.js';
import { Mapping, type TypeOrmOptions } from './mapping.js';
import { Patched } from './patched.js';
import { checkRemovalNames, checkRemovalValues } from './removal.js';
import { onConnection } from './transaction.js';
import { saveWork } from './write.js';

export type { TypeOrmOptions };

/**
 * Saves patches through TypeORM, inside the manager's transaction if one is open.
 * @example
 * const project = await manager.findOneOrFail(Project, { where: { id }, relations: toRelations(patch.relations(input)) });
 * await patch.save(project, input, { adapter: typeOrmAdapter(manager) });
 */
export function typeOrmAdapter(manager: EntityManager, options: TypeOrmOptions = {}): Adapter {
  checkRemovalValues(options);
  // TypeORM 0.3 calls it `connection`.
  const source = manager.dataSource ?? (manager as { connection: DataSource }).connection;
  const mapping = new Mapping(source, options);
  const layout = new TypeOrmLayout(mapping);

  function embeddedAt(
    parent: Place,
    property: string | undefined,
  ): EntityMetadata['embeddeds'][number] | undefined {
    const owner = mapping.find(parent) ?? (parent.parent && embeddedAt(parent.parent, parent.property));
    return owner?.embeddeds.find(({ propertyName }) => propertyName === property);
  }

  function areAlike(place: Place, path: string, stored: unknown, given: unknown): boolean {
    const column = mapping.meta(place).findColumnWithPropertyPathStrict(path);
    return column !== undefined && storesAlike(source, column, stored, given);
  }

  return {
    describe: (place, property) => mapping.describe(place, property),
    create: (type, parent, property) =>
      (mapping.find({ type, parent, property }) ?? (parent && embeddedAt(parent, property)))?.create(),
    load(type, ids, key) {
      const meta = mapping.named(type);
      const keyType = mapping.keyType(meta.findColumnWithPropertyName(key));
      const find = (keys: unknown[]): Promise<object[]> =>
        manager.findBy<object>(meta.target, { [key]: In(keys) });
      return onConnection(manager, source, () => loadByKeys(ids, keyType, find));
    },
    storesAlike: areAlike,
    embedsAlike: areAlike,
    async save(root, changes) {
      const patched = new Patched(mapping, changes);
      addHiddenRelations(mapping, patched, root);
      checkRemovalNames(mapping, rowsUnder(root));
      const work = sortWork(layout, root);
      const edits = new Edits();
      const transaction = (): Promise<void> =>
        manager.transaction((inner) => saveWork(inner, mapping, patched, work, edits));
      try {
        await withConstraintIssues(options, layout, root, () => onConnection(manager, source, transaction));
      } catch (error) {
        edits.undo();
        throw error;
      }
    },
  };
}

/** `relations(input)` as the `relations` of a find. */
export function toRelations<Entity>(relations: readonly string[]): FindOptionsRelations<Entity> {
  return relationTree(relations, (below) => below) as FindOptionsRelations<Entity>;
}
