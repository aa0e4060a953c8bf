import { type Data, entryOf, isData } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import { versionConflict } from '../api/messages.js';
import type { PatchOptions, StandardResult } from '../api/options.js';
import { PatchError } from '../api/patch-error.js';
import { checkInput } from '../check/check.js';
import { findLinks } from '../check/relations.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { publicKey } from '../entity/keys.js';
import { stored } from '../entity/properties.js';
import { type Links, Plan } from '../plan/plan.js';
import { planRoot } from '../plan/root.js';
import type { Input } from '../prepare/input.js';
import { startValidations } from './validate.js';
import { isStale } from './write.js';

export interface Job {
  readonly input: Input;
  readonly limits: Limits;
  readonly options: PatchOptions;
  /** Absent when a new object is made. */
  readonly entity: Data | undefined;
  readonly value: unknown;
}

/** The steps yield what a hook returned and get it back settled, so one text serves both kinds of method. */
type Steps<T> = Generator<readonly [hook: string, results: readonly unknown[]], T, readonly unknown[]>;

const NO_LINKS: Links = new Map();
const MAX_ATTEMPTS = 10;

/** Plans a job and runs its hooks, none of which may return a promise. */
export function planSync(job: Job): Plan {
  const { input, options } = job;
  if (!input.reachesLinks && !options.authorize && !options.validate) return planOnce(job, NO_LINKS);
  const steps = planWithHooks(job);
  for (let next = steps.next(); ; next = steps.next(next.value[1])) {
    if (next.done) return next.value;
    const [hook, results] = next.value;
    if (!results.some(isPromise)) continue;
    // Nobody will wait for them, and a rejection would otherwise end the process.
    void Promise.allSettled(results);
    throw new TypeError(
      `${hook} returned a promise to a synchronous method. Use applyAsync, createAsync, save or saveNew.`,
    );
  }
}

/** Plans a job and awaits its hooks, then hands the plan over before anything else can run. */
export async function planAsync<T>(job: Job, use: (plan: Plan) => T): Promise<Awaited<T>> {
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const steps = planWithHooks(job);
    let next = steps.next();
    while (!next.done) next = steps.next(await Promise.all(next.value[1]));
    // Another request may have changed the entity while a hook ran.
    const hasWaited = job.options.authorize || job.options.validate;
    if (!hasWaited || !isStale(next.value)) return await use(next.value);
  }
  throw new PatchError([{ code: 'VERSION_CONFLICT', path: [], message: versionConflict(job.input.type) }]);
}

function planOnce({ input, limits, options, entity, value }: Job, links: Links | undefined): Plan {
  return planRoot(new Plan(limits, options, links), input, entity, value);
}

function* planWithHooks(job: Job): Steps<Plan> {
  const plan = planOnce(job, job.input.reachesLinks ? yield* loadLinks(job) : NO_LINKS);
  if (job.options.authorize) yield* authorize(plan);
  const validations = startValidations(plan, job.value);
  if (validations.length > 0) {
    const results = yield ['validate', validations.map(({ result }) => result)];
    for (const [index, { report }] of validations.entries()) report(results[index] as StandardResult);
    plan.finish();
  }
  return plan;
}

function* loadLinks({ input, limits, options, value }: Job): Steps<Links | undefined> {
  const walk = new Walk(limits);
  checkInput(walk, input, value, ROOT);
  // Planning finds the same issues, along with those that need the entity.
  if (walk.issues) return undefined;
  const batches = [...findLinks(walk, input, value)];
  const { adapter } = options;
  const loaders = batches.map(([type, { key, ids }]) => {
    const load = entryOf(options.load, type);
    if (load) return () => load([...ids]);
    if (adapter?.load) return () => adapter.load?.(type, [...ids], key.property);
    throw new TypeError(`${input.name} links to ${type}. Pass load: { ${type}: (ids) => … }, or an adapter.`);
  });
  const results = yield ['load', loaders.map((load) => load())];
  return new Map(
    batches.map(([type, { key }], index) => {
      const found = results[index];
      if (!Array.isArray(found)) throw new TypeError(`load.${type} must return an array of entities.`);
      const entities = found.filter((entity) => isData(entity) && !(entity instanceof Error));
      return [
        type,
        new Map(
          entities.map((entity) => [publicKey(stored(entity, key), type, key, options) as string, entity]),
        ),
      ];
    }),
  );
}

function* authorize(plan: Plan): Steps<void> {
  // Raising a version is our doing, not the client's.
  const versions = new Map(
    plan.writes.flatMap(({ target, field }) =>
      field.kind === 'version' ? [[target.entity as object, field.name]] : [],
    ),
  );
  const changes = plan.changes.filter(
    ({ op, target, path }) => op !== 'set' || versions.get(target) !== path.at(-1),
  );
  const answers = yield ['authorize', changes.map((change) => plan.options.authorize?.(change))];
  for (const [index, { path }] of changes.entries()) {
    if (answers[index] !== true)
      plan.add({ code: 'NOT_ALLOWED', path, message: 'You are not allowed to make this change.' });
  }
  plan.finish();
}

function isPromise(value: unknown): boolean {
  return typeof (value as PromiseLike<unknown> | null)?.then === 'function';
}
