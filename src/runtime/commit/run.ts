import { versionConflict } from '../api/messages.js';
import { PatchError } from '../api/patch-error.js';
import { mayLink } from '../check/relations.js';
import { isPromise } from '../entity/loaded.js';
import type { Links, Plan } from '../plan/plan.js';
import { madeKey } from '../plan/stored-links.js';
import { abandon, hasHooks, judge, loadLinks, NO_LINKS, type Steps } from './hooks.js';
import { type Job, planJob } from './job.js';
import { observe } from './observe.js';
import { planFetching } from './plan-fetching.js';
import { type Hold, turns } from './turns.js';

const MAX_ATTEMPTS = 10;

/** Plans a job and runs its hooks, none of which may return a promise. */
export function planSync(job: Job): Plan {
  const plan = planJob(
    job,
    mayLink(job.subject.input, job.value) ? atOnce(loadLinks(job)) : NO_LINKS,
    turns.saves > 0,
  );
  plan.finish();
  if (hasHooks(job.options)) atOnce(judge(job, plan));
  return plan;
}

export type Commit<T> = (plan: Plan, hold: Hold) => T | Promise<T>;

/** Plans a job in its turn and awaits its hooks, then commits it before anything else can run. */
export function planAsync<T>(job: Job, commit: Commit<T>): Promise<T> {
  const isNested = turns.isInHook;
  return turns.inTurn(isNested ? undefined : job.entity, () =>
    withLinks(job, commit, (links, noting) => planUntilSteady(job, links, noting, isNested)),
  );
}

/** Loads a job's links for `run`. Runs it again if its commit fails as another request made an entity that it would have. */
export async function withLinks<T, Result>(
  job: Job,
  commit: Commit<T>,
  run: (links: Links | undefined, commit: Commit<T>) => Promise<Result>,
): Promise<Result> {
  const loading = mayLink(job.subject.input, job.value) ? awaiting(loadLinks(job)) : NO_LINKS;
  let links = loading instanceof Promise ? await loading : loading;
  for (;;) {
    let made: Plan['made'];
    try {
      return await run(links, (plan, hold) => {
        made = plan.made;
        return commit(plan, hold);
      });
    } catch (error) {
      if (!made || job.options.adapter?.mayRetry?.(error) === false) throw error;
      links = await loadRivals(job, made, error);
    }
  }
}

/** Commits the first plan whose grounds still hold when its hooks have ended. */
export async function planUntilSteady<T>(
  job: Job,
  links: Links | undefined,
  commit: Commit<T>,
  isNested: boolean,
): Promise<T> {
  for (let attempts = 0; attempts < MAX_ATTEMPTS; ) {
    const plan = job.fetched ? await planFetching(job, job.fetched, links) : planJob(job, links, true);
    const seen = hasHooks(job.options) ? observe(plan) : undefined;
    const entities = seen?.entities ?? (plan.reached ?? []).map(({ entity }) => entity);
    // A call on another root may share a child, and what that holds is not settled yet.
    const rival = isNested ? undefined : turns.rivalFor(entities);
    if (rival) {
      await rival.ended;
      continue;
    }
    plan.finish();
    const hold = turns.hold(entities);
    try {
      if (seen) await awaiting(judge(job, plan));
      // Synchronous code does not wait for its turn, and may have changed something while a hook ran.
      if (!seen?.hasChanged()) {
        const result = commit(plan, hold);
        return result instanceof Promise ? await result : result;
      }
    } finally {
      hold.end();
    }
    attempts++;
  }
  throw new PatchError([
    { code: 'VERSION_CONFLICT', path: [], message: versionConflict(job.subject.input.type) },
  ]);
}

/** After a failed save: the links afresh, if another request has made one that this would have made. Else throws `error`. */
async function loadRivals(job: Job, made: ReadonlyMap<string, unknown>, error: unknown): Promise<Links> {
  const links = await (async () => awaiting(loadLinks(job)))().catch(() => undefined);
  for (const [naming, found] of links ?? []) {
    for (const text of found.keys()) if (made.has(madeKey(naming, text))) return links as Links;
  }
  throw error;
}

function atOnce<T>(steps: Steps<T>): T {
  for (let next = steps.next(); ; next = steps.next(next.value[1])) {
    if (next.done) return next.value;
    const [hook, results] = next.value;
    if (!results.some(isPromise)) continue;
    abandon(results);
    throw new TypeError(
      `${hook} returned a promise to a synchronous method. Use applyAsync, createAsync, save or saveNew.`,
    );
  }
}

function awaiting<T>(steps: Steps<T>, results: readonly unknown[] = []): T | Promise<T> {
  const next = turns.callHook(() => steps.next(results));
  return next.done ? next.value : Promise.all(next.value[1]).then((settled) => awaiting(steps, settled));
}
