import type { Plan } from '../plan/plan.js';
import type { Target } from '../plan/target.js';

/** One call's claim on the entities that it read, from its plan to its end. */
export interface Hold {
  readonly ended: Promise<void>;
  /** What synchronous calls, which cannot wait, have applied to those entities meanwhile. */
  readonly applied: (readonly [Plan, Target])[];
  end(): void;
}

/** Keeps overlapping calls apart. A call never waits while it holds entities, so no two can wait for each other. */
class Turns {
  /** How many saves have written to entities and may still have to take that back. */
  saves = 0;
  /** A call that a hook makes would wait for the call that runs the hook, and so goes at once. */
  isInHook = false;
  private readonly queues = new WeakMap<object, Promise<void>>();
  private readonly holds = new WeakMap<object, Hold>();

  /** Runs the calls on one root in the order that they were made. */
  async inTurn<T>(root: object | undefined, run: () => Promise<T>): Promise<T> {
    if (!root) return run();
    const previous = this.queues.get(root);
    const [ended, end] = signal();
    this.queues.set(root, ended);
    try {
      if (previous) await previous;
      return await run();
    } finally {
      if (this.queues.get(root) === ended) this.queues.delete(root);
      end();
    }
  }

  rivalFor(entities: readonly object[]): Hold | undefined {
    const held = entities.find((entity) => this.holds.has(entity));
    return held && this.holds.get(held);
  }

  hold(entities: readonly object[]): Hold {
    const free = entities.filter((entity) => !this.holds.has(entity));
    const [ended, end] = signal();
    const hold: Hold = {
      ended,
      applied: [],
      end: () => {
        for (const entity of free) this.holds.delete(entity);
        end();
      },
    };
    for (const entity of free) this.holds.set(entity, hold);
    return hold;
  }

  /** Tells the saves under way of a plan that was written in spite of them. */
  noteApplied(plan: Plan): void {
    for (const target of plan.reached ?? []) this.holds.get(target.entity)?.applied.push([plan, target]);
  }

  callHook<T>(call: () => T): T {
    const wasInHook = this.isInHook;
    this.isInHook = true;
    try {
      return call();
    } finally {
      this.isInHook = wasInHook;
    }
  }
}

function signal(): [Promise<void>, () => void] {
  let give = (): void => {};
  const promise = new Promise<void>((resolve) => {
    give = resolve;
  });
  return [promise, give];
}

// One process may load both builds of this package, and patch one entity through each.
const TURNS: unique symbol = Symbol.for('graphql-patch.turns.1');
const shared = globalThis as { [TURNS]?: Turns };
shared[TURNS] ??= new Turns();

export const turns: Turns = shared[TURNS];
