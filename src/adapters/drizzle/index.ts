import type { Adapter, Row } from '../../runtime/api/adapter.js';
import { relationTree } from '../relation-tree.js';
import { withCommitIssues, withConstraintIssues } from '../saving/constraint-issues.js';
import { mayRetry } from '../saving/may-retry.js';
import { unlessMiscounted } from '../saving/unlocked.js';
import { toDatabase } from './database.js';
import { fetch } from './fetch.js';
import { find, load } from './find.js';
import { unlockedRows } from './guards.js';
import { readRelation, writeRelation } from './join-tables.js';
import { Mapping } from './mapping.js';
import { checkOptions, type DrizzleAdapterOptions } from './options.js';
import { Relations } from './relations.js';
import { saveWork, workFor } from './save.js';
import { Session } from './session.js';
import { atomically, isJoined, onConnection } from './transaction.js';
import { storesAlike } from './values.js';

export type { DrizzleAdapterOptions };

/**
 * Saves patches through Drizzle, with the keys and relations of the schema that `db` was given.
 * Given a transaction, it joins that.
 * @example
 * const adapter = drizzleAdapter(db, { tables: { Project: projects, Label: labels }, constraintIssues: true });
 */
export function drizzleAdapter(database: object, options: DrizzleAdapterOptions): Adapter {
  const { db, dialect } = toDatabase(database);
  const relations = Relations.of(db, dialect);
  checkOptions(options, relations, dialect);
  const mapping = new Mapping(dialect, relations, db.dialect.casing, options);

  const inTransaction = <Result>(
    hasHooks: boolean,
    run: (session: Session) => Promise<Result>,
  ): Promise<Result> =>
    atomically(db, dialect, hasHooks, (inner, isOutermost) => run(new Session(inner, mapping, !isOutermost)));
  const reading = <Result>(run: (session: Session) => Promise<Result>): Promise<Result> =>
    onConnection(db, dialect, false, (inner) => run(new Session(inner, mapping)));

  const readsOn = (on: typeof reading): Omit<Adapter, 'save'> => ({
    describe: (place, property) => mapping.describe(place, property),
    columnsOf: (place, property) => mapping.columnNames(place, property),
    read: readRelation,
    write: writeRelation,
    storesAlike(place, property, stored, given) {
      const column = mapping.tableAt(place).columns.get(property);
      return column !== undefined && storesAlike(column, stored, given);
    },
    load: (type, ids, key) => on((session) => load(session, type, ids, key)),
    find: (type, where) => on((session) => find(session, type, where)),
    fetch: (parents, property, only) => on((session) => fetch(session, parents, property, only)),
  });

  return {
    ...readsOn(reading),
    mayRetry: (error) => mayRetry(isJoined(db, dialect), error),
    async save(row) {
      const work = workFor(mapping, row);
      const attempt = (unlocked?: ReadonlySet<Row>): Promise<() => void> =>
        inTransaction(false, (session) => saveWork(session, work, unlocked));
      const commit = await withConstraintIssues(options, mapping, row, () =>
        unlessMiscounted(() => attempt(unlockedRows(mapping, work)), attempt),
      );
      commit();
    },
    transaction(run) {
      // The entities are the transaction's own, and a failed save ends it, so they need no savepoint.
      const boundTo = (session: Session, noteSaved: (row: Row) => void): Adapter => ({
        ...readsOn((read) => read(session)),
        async save(row) {
          const commit = await withConstraintIssues(options, mapping, row, () =>
            saveWork(session, workFor(mapping, row)),
          );
          commit();
          noteSaved(row);
        },
      });
      return withCommitIssues(options, mapping, (noteSaved) =>
        inTransaction(true, (session) => run(boundTo(session, noteSaved))),
      );
    },
  };
}

/** `relations(input)` as the `with` of a relational query. It is typed as empty, since only the input says what is in it. */
export function toWith(relations: readonly string[]): Record<never, never> {
  return relationTree(relations, (below) => ({ with: below }));
}
