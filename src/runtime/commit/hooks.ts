import { entryOf, isData } from '../../model/data.js';
import type { FieldWrite, PatchOptions, StandardResult } from '../api/options.js';
import { checkInput } from '../check/check.js';
import { findLinks } from '../check/relations.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { linkName } from '../entity/link-name.js';
import type { Links, Plan } from '../plan/plan.js';
import type { Job } from './job.js';
import { validationsOf } from './validate.js';

/** The steps yield what a hook returned and get it back settled, so one text serves both kinds of method. */
export type Steps<T> = Generator<readonly [hook: string, results: readonly unknown[]], T, readonly unknown[]>;

export const NO_LINKS: Links = new Map();

export function hasHooks({ authorize, authorizeField, validate }: PatchOptions): boolean {
  return authorize !== undefined || authorizeField !== undefined || validate !== undefined;
}

/** Runs `authorizeField`, `authorize` and `validate`. Throws if they refuse the plan. */
export function* judge(job: Job, plan: Plan): Steps<void> {
  if (plan.fieldWrites) yield* authorizeFields(plan, plan.fieldWrites);
  if (job.options.authorize) yield* authorize(plan);
  const validations = validationsOf(job, plan);
  if (validations.length === 0) return;
  const results = yield ['validate', callEach(validations, ({ run }) => run())];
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
  const loaders = batches.map(([, { field, ids }]) => {
    const { type, by, key } = field;
    const load = entryOf(options.load, type);
    if (load) return () => (by ? load([...ids], { by: by.property }) : load([...ids]));
    if (adapter?.load) return () => adapter.load?.(type, [...ids], (by ?? key).property, entity);
    throw new TypeError(`${input.name} links to ${type}. Pass load: { ${type}: (ids) => … }, or an adapter.`);
  });
  const results = yield ['load', callEach(loaders, (load) => load())];
  return new Map(
    batches.map(([naming, { field }], index) => {
      const found = results[index];
      if (!Array.isArray(found)) throw new TypeError(`load.${field.type} must return an array of entities.`);
      const entities = found.filter((each) => isData(each) && !(each instanceof Error));
      return [
        naming,
        new Map(entities.map((each) => [linkName(field, field.by, each, options) as string, each])),
      ];
    }),
  );
}

function* authorizeFields(plan: Plan, writes: readonly FieldWrite[]): Steps<void> {
  const answers = yield ['authorizeField', callEach(writes, (write) => plan.options.authorizeField?.(write))];
  for (const [index, { path }] of writes.entries()) {
    if (answers[index] !== true)
      plan.add({ code: 'NOT_ALLOWED', path, message: 'You are not allowed to write this field.' });
  }
  plan.finish();
}

function* authorize(plan: Plan): Steps<void> {
  // Raising a version is our doing, and `set` the server's.
  const versions = new Map(
    plan.writes.flatMap(({ target, field }) =>
      field.kind === 'version' ? [[target.entity as object, field.name]] : [],
    ),
  );
  const changes = plan.changes.filter(
    ({ op, target, path }) => op !== 'set' || (path.length > 0 && versions.get(target) !== path.at(-1)),
  );
  const answers = yield ['authorize', callEach(changes, (change) => plan.options.authorize?.(change))];
  for (const [index, { path }] of changes.entries()) {
    if (answers[index] !== true)
      plan.add({ code: 'NOT_ALLOWED', path, message: 'You are not allowed to make this change.' });
  }
  plan.finish();
}

function callEach<Item>(items: readonly Item[], call: (item: Item) => unknown): unknown[] {
  const results: unknown[] = [];
  try {
    for (const item of items) results.push(call(item));
  } catch (error) {
    abandon(results);
    throw error;
  }
  return results;
}

/** Nobody will wait for these results of hooks, and a rejection would otherwise end the process. */
export function abandon(results: readonly unknown[]): void {
  void Promise.allSettled(results);
}
