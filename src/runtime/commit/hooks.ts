import { entryOf, isData } from '../../model/data.js';
import type { StandardResult } from '../api/options.js';
import { checkInput } from '../check/check.js';
import { findLinks } from '../check/relations.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { publicKey } from '../entity/keys.js';
import { stored } from '../entity/properties.js';
import type { Links, Plan } from '../plan/plan.js';
import type { Job } from './job.js';
import { startValidations } from './validate.js';

/** The steps yield what a hook returned and get it back settled, so one text serves both kinds of method. */
export type Steps<T> = Generator<readonly [hook: string, results: readonly unknown[]], T, readonly unknown[]>;

export const NO_LINKS: Links = new Map();

/** Runs `authorize` and `validate`. Throws if they refuse the plan. */
export function* judge(job: Job, plan: Plan): Steps<void> {
  if (job.options.authorize) yield* authorize(plan);
  const validations = startValidations(job, plan);
  if (validations.length === 0) return;
  const results = yield ['validate', validations.map(({ result }) => result)];
  for (const [index, { report }] of validations.entries()) report(results[index] as StandardResult);
  plan.finish();
}

export function* loadLinks({
  subject: { input, limits },
  options,
  value,
  entity,
}: Job): Steps<Links | undefined> {
  const walk = new Walk(limits);
  checkInput(walk, input, value, ROOT);
  // Planning finds the same issues, along with those that need the entity.
  if (walk.issues) return undefined;
  const batches = [...findLinks(walk, input, value)];
  const { adapter } = options;
  const loaders = batches.map(([type, { key, ids }]) => {
    const load = entryOf(options.load, type);
    if (load) return () => load([...ids]);
    if (adapter?.load) return () => adapter.load?.(type, [...ids], key.property, entity);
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
