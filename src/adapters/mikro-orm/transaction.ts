import { type EntityManager, FlushMode, TransactionContext } from '@mikro-orm/core';
import { turns } from '../../runtime/commit/turns.js';

/** The forks whose saves are under way. */
const saving = new WeakSet<object>();

/** The transaction that a save would go into. */
export function openContext(owner: EntityManager): object | undefined {
  // A save that a hook starts goes inside the save that runs the hook, for which it would otherwise wait.
  const current = TransactionContext.getEntityManager(owner.name);
  return (current && saving.has(current) ? current : owner).getTransactionContext();
}

/** Gives `run` an empty fork in a transaction of its own, or in a savepoint of the open one. */
export function inTransaction<Result>(
  owner: EntityManager,
  run: (em: EntityManager) => Promise<Result>,
): Promise<Result> {
  const ctx = openContext(owner);
  // Savepoints of one transaction must not cross.
  return turns.inTurn(ctx, () => {
    const outer = owner.fork({ disableContextResolution: true });
    if (ctx) outer.setTransactionContext(ctx);
    return outer.transactional(async (inner) => {
      try {
        return await inFork(inner, run);
      } finally {
        if (inner !== outer) skipNextFlush(inner);
      }
    });
  });
}

/** An empty fork in the same transaction, which never flushes by itself. */
export function forkOf(em: EntityManager): EntityManager {
  return em.fork({
    keepTransactionContext: true,
    disableContextResolution: true,
    flushMode: FlushMode.COMMIT,
  });
}

/** Gives `run` such a fork, which is also what the global EntityManager stands for meanwhile. */
export async function inFork<Result>(
  parent: EntityManager,
  run: (em: EntityManager) => Promise<Result>,
): Promise<Result> {
  const em = forkOf(parent);
  saving.add(em);
  try {
    return await TransactionContext.create(em, () => run(em));
  } finally {
    saving.delete(em);
    // Subscribers may keep its entities, and load through them after the commit.
    em.resetTransactionContext();
  }
}

/** `transactional` ends with a flush of its own empty fork, which would tell subscribers of a second flush. */
function skipNextFlush(em: EntityManager): void {
  em.flush = async () => void Reflect.deleteProperty(em, 'flush');
}
