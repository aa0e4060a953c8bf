import { AsyncLocalStorage } from 'node:async_hooks';
import { turns } from '../../runtime/commit/turns.js';

/** A turn on a connection. What its hooks start takes turns inside it, as it would otherwise wait for ever. */
interface Turn {
  readonly connection: object;
  readonly outer: Turn | undefined;
  isOver: boolean;
}

const current = new AsyncLocalStorage<Turn>();

/** Runs calls that share a connection one by one, so that their savepoints do not cross. */
export function inTurnOn<Result>(
  connection: object,
  hasHooks: boolean,
  run: () => Promise<Result>,
): Promise<Result> {
  const outer = current.getStore();
  let host = outer;
  while (host && (host.connection !== connection || host.isOver)) host = host.outer;

  return turns.inTurn(host ?? connection, async () => {
    // Tracking slows every promise of the process on Node 20, so it is only for those who need it.
    if (!hasHooks) return run();
    const turn: Turn = { connection, outer, isOver: false };
    try {
      return await current.run(turn, run);
    } finally {
      turn.isOver = true;
      // A hook may not have awaited its save.
      await turns.inTurn(turn, async () => {});
    }
  });
}
