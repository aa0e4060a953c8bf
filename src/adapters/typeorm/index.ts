import type { DataSource, EntityManager, EntityMetadata, FindOptionsRelations } from 'typeorm';
import type { Adapter, Place, Row } from '../../runtime/api/adapter.js';
import type { Change } from '../../runtime/api/change.js';
import { relationTree } from '../relation-tree.js';
import { withCommitIssues, withConstraintIssues } from '../saving/constraint-issues.js';
import { rowsUnder } from '../saving/constraints/suspects.js';
import { mayRetry } from '../saving/may-retry.js';
import { sortWork } from '../saving/work.js';
import { storesAlike } from './alike.js';
import { onConnection } from './connection.js';
import { Edits } from './edits.js';
import { addHiddenRelations } from './hidden-relations.js';
import { TypeOrmLayout } from './layout.js';
import { LinkLoader } from './link-loader.js';
import { Loader } from './loader.js';
import { Mapping, type TypeOrmOptions } from './mapping.js';
import { Patched } from './patched.js';
import type { Held } from './reads.js';
import { checkRemovalNames, checkRemovalValues } from './removal.js';
import { saveWork } from './write.js';

export type { TypeOrmOptions };

/**
 * Saves patches through TypeORM, inside the manager's transaction if one is open.
 * @example
 * const project = await patch.update({ id }, input, { adapter: typeOrmAdapter(manager) });
 */
export function typeOrmAdapter(manager: EntityManager, options: TypeOrmOptions = {}): Adapter {
  // TypeORM does not tell its version, but `findBy` came with 0.3.
  if (typeof manager?.findBy !== 'function' && typeof manager?.find === 'function')
    throw new TypeError(
      'typeOrmAdapter needs TypeORM 0.3.20 or later, but this one is older than 0.3. Upgrade typeorm.',
    );
  checkRemovalValues(options);
  // TypeORM 0.3 calls it `connection`.
  const source = manager.dataSource ?? (manager as { connection: DataSource }).connection;
  const mapping = new Mapping(source, options);
  const layout = new TypeOrmLayout(mapping);
  const links = new LinkLoader(manager, mapping);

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

  /** Sorts a save, and returns how to run it in an open transaction. */
  function prepare(
    root: Row,
    changes: readonly Change[],
    edits: Edits,
  ): (inner: EntityManager, held?: Held) => Promise<void> {
    const patched = new Patched(mapping, changes);
    addHiddenRelations(mapping, patched, root);
    checkRemovalNames(mapping, rowsUnder(root));
    const work = sortWork(layout, root);
    return (inner, held) =>
      saveWork(inner, mapping, patched, work, edits, held).catch((error: unknown) => {
        if (work.inserts.some(({ isShared }) => isShared)) links.expectRival();
        throw error;
      });
  }

  function outsideUpdate(): never {
    throw new TypeError('find and fetch need the adapter that transaction gives. Call update.');
  }

  const adapter: Adapter = {
    describe: (place, property) => mapping.describe(place, property),
    columnsOf: (place, property) => layout.columnNames(place, property),
    create: (type, parent, property) =>
      (mapping.find({ type, parent, property }) ?? (parent && embeddedAt(parent, property)))?.create(),
    load: (type, ids, key) => onConnection(manager, source, () => links.load(type, ids, key)),
    storesAlike: areAlike,
    embedsAlike: areAlike,
    async save(root, changes) {
      const edits = new Edits();
      const write = prepare(root, changes, edits);
      const transaction = (): Promise<void> => manager.transaction((inner) => write(inner));
      await edits.undoOnFailure(() =>
        withConstraintIssues(options, layout, root, () => onConnection(manager, source, transaction)),
      );
    },
    // Once a rollback to a savepoint has failed, `isTransactionActive` may no longer say that there was one.
    mayRetry: (error) => mayRetry(manager.queryRunner !== undefined, error),
    find: outsideUpdate,
    fetch: outsideUpdate,
    transaction(run) {
      const edits = new Edits();
      const bind = (inner: EntityManager, loader: Loader, noteSaved: (root: Row) => void): Adapter => ({
        ...adapter,
        find: (type, where) => loader.find(type, where),
        fetch: (parents, property, only) => loader.fetch(parents, property, only),
        async save(root, changes) {
          const write = prepare(root, changes, edits);
          await edits.undoOnFailure(() =>
            withConstraintIssues(options, layout, root, () => write(inner, loader)),
          );
          noteSaved(root);
        },
      });
      function transaction(): Promise<object> {
        const isNested = manager.queryRunner?.isTransactionActive === true;
        return withCommitIssues(options, layout, (noteSaved) =>
          manager.transaction((inner) => run(bind(inner, new Loader(inner, mapping, isNested), noteSaved))),
        );
      }
      // The patch's own hooks run in this turn, and may use the connection.
      return edits.undoOnFailure(() => onConnection(manager, source, transaction, true));
    },
  };
  return adapter;
}

/** `relations(input)` as the `relations` of a find. */
export function toRelations<Entity>(relations: readonly string[]): FindOptionsRelations<Entity> {
  return relationTree(relations, (below) => below) as FindOptionsRelations<Entity>;
}
