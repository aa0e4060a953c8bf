import { type EntityManager, FlushMode, TransactionContext } from '@mikro-orm/core';
import { turns } from '../../runtime/commit/turns.js';

/** The forks whose saves are under way. */
const saving = new WeakSet<object>();

/** Gives `run` an empty fork in a transaction of its own, or in a savepoint of the open one. */
export function inTransaction<Result>(
  owner: EntityManager,
  run: (em: EntityManager) => Promise<Result>,
): Promise<Result> {
  // A save that a hook starts goes inside the save that runs the hook, for which it would otherwise wait.
  const current = TransactionContext.getEntityManager(owner.name);
  const ctx = (current && saving.has(current) ? current : owner).getTransactionContext();
  // Savepoints of one transaction must not cross.
  return turns.inTurn(ctx, () => {
    const outer = owner.fork({ disableContextResolution: true });
    if (ctx) outer.setTransactionContext(ctx);
    return outer.transactional(async (inner) => {
      const em = inner.fork({
        keepTransactionContext: true,
        disableContextResolution: true,
        flushMode: FlushMode.COMMIT,
      });
      saving.add(em);
      try {
        return await TransactionContext.create(em, () => run(em));
      } finally {
        saving.delete(em);
        // Subscribers may keep its entities, and load through them after the commit.
        em.resetTransactionContext();
        if (inner !== outer) skipNextFlush(inner);
      }
    });
  });
}

/** `transactional` ends with a flush of its own empty fork, which would tell subscribers of a second flush. */
function skipNextFlush(em: EntityManager): void {
  em.flush = async () => void Reflect.deleteProperty(em, 'flush');
}
