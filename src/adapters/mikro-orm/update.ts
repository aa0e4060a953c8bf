import { type EntityManager, type EntityMetadata, wrap } from '@mikro-orm/core';
import type { Adapter } from '../../runtime/api/adapter.js';
import { type AdapterOptions, withCommitIssues, withConstraintIssues } from '../saving/constraint-issues.js';
import type { Reads } from '../saving/store.js';
import { heldBy, type Swap } from './carry.js';
import { handOver } from './hand-over.js';
import { naming } from './layout.js';
import { metaOf } from './mapping.js';
import { Reader } from './reader.js';
import { readsOf } from './reads.js';
import { prepare, saveIn } from './save.js';
import { keyOf, textOf } from './select.js';
import type { Flushed } from './settle.js';
import { forkOf, inFork, inTransaction, openContext } from './transaction.js';

/** The methods of the adapter that `update` has inside its transaction. */
type Bound = Required<Pick<Adapter, 'find' | 'fetch' | 'save'>>;

/** Reads in one fork and saves in another. The caller's unit of work learns of either only after the commit. */
export async function transaction(
  owner: EntityManager,
  options: AdapterOptions,
  metaFor: (type: string) => EntityMetadata,
  run: (bound: Bound) => Promise<object>,
): Promise<object> {
  const isInSavepoint = openContext(owner) !== undefined;
  let flushed: Flushed | undefined;
  return withCommitIssues(options, naming, async (noteSaved) => {
    const [reader, root] = await inTransaction(owner, async (em) => {
      const reader = new Reader(forkOf(em), isInSavepoint);
      const found = await run({
        find: (type, where) => reader.find(metaFor(type), where),
        fetch: (parents, property, only) =>
          reader.fetch(
            parents.map(({ entity }) => entity),
            property,
            only,
          ),
        async save(row) {
          flushed = await withConstraintIssues(options, naming, row, () =>
            inFork(em, (writer) =>
              saveIn(writer, prepare(owner, row), {
                reads: belowRoot(readsOf(writer)),
                unify: oneForEachRow(reader.em),
              }),
            ),
          );
        },
      }).finally(() => reader.em.resetTransactionContext());
      if (flushed) noteSaved(flushed.work.root);
      return [reader, found] as const;
    });
    return handOver(owner, reader, root, flushed);
  });
}

/** The root was read under its lock, so it is as the plan took it to be. */
function belowRoot(reads: Reads): Reads {
  const yes = (): boolean => true;
  return {
    ...reads,
    lock: async (rows) =>
      rows[0]?.parent
        ? reads.lock(rows)
        : rows.map(({ version }) => ({ version: version?.before, isUnder: yes, pointsAt: yes })),
  };
}

/** Links come from the caller's unit of work, so a row may be there twice. The one that was read afresh counts. */
function oneForEachRow(reader: EntityManager): Swap {
  const first = new Map<string, object>();
  return (entity) => {
    const wrapped = wrap(entity, true);
    const read = wrapped.__em === reader ? entity : heldBy(reader, entity);
    if (read && wrap(read).isInitialized()) return read;
    const row = `${wrapped.getSchema()} ${metaOf(entity).root.className} ${textOf(keyOf(entity))}`;
    if (!first.has(row)) first.set(row, entity);
    return first.get(row) as object;
  };
}
