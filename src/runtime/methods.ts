import { type Data, isData } from '../model/data.js';
import type { PatchOptions } from './api/options.js';
import type { Patch } from './api/patch.js';
import { checkInput } from './check/check.js';
import { findRelations } from './check/relations.js';
import { ROOT } from './check/trail.js';
import { Walk } from './check/walk.js';
import { diff } from './combine/diff.js';
import { merge } from './combine/merge.js';
import { toInput } from './combine/to-input.js';
import type { Job, Subject } from './commit/job.js';
import { planAsync, planSync } from './commit/run.js';
import { savePlan } from './commit/save.js';
import { turns } from './commit/turns.js';
import { update } from './commit/update.js';
import { write } from './commit/write.js';
import { patchedCopy } from './commit/write-copies.js';
import { isLoadedAs, isPromise } from './entity/loaded.js';
import type { Plan } from './plan/plan.js';
import type { Target } from './plan/target.js';
import type { Input } from './prepare/input.js';
import { joinOptions } from './prepare/join-options.js';

/** The methods of one input. They use no `this`, so they can be passed around on their own. */
export function methodsOf(subject: Subject, defaults: PatchOptions): Patch {
  const { model, input, limits } = subject;

  function joined(options: PatchOptions | undefined): PatchOptions {
    return options === undefined ? defaults : joinOptions(model, defaults, options);
  }

  function job(entity: Data | undefined, value: unknown, options: PatchOptions | undefined): Job {
    return { subject, options: joined(options), entity, value };
  }

  function existing(entity: unknown): Data {
    return isLoadedAs(input, entity) ? entity : refuseEntity(input, entity);
  }

  function check(value: unknown): Walk {
    const walk = new Walk(limits);
    checkInput(walk, input, value, ROOT);
    walk.finish();
    return walk;
  }

  function save(saving: Job): Promise<Plan> {
    const { adapter } = saving.options;
    if (!adapter)
      throw new TypeError(
        `${input.name} needs an adapter to save. Pass { adapter }, or use applyAsync and save it yourself.`,
      );
    return planAsync(saving, savePlan);
  }

  return {
    check(value) {
      check(value);
      return value as Data;
    },
    relations: (value) => findRelations(check(value), input, value),
    plan: (entity, value, options) => planSync(job(existing(entity), value, options)).changes,
    apply: (entity, value, options) => written(planSync(job(existing(entity), value, options))).changes,
    applyAsync: async (entity, value, options) =>
      (await planAsync(job(existing(entity), value, options), written)).changes,
    applyToCopy: (entity, value, options) =>
      patchedCopy(planSync(job(existing(entity), value, options)), entity as Data) as never,
    create: (value, options) => rootOf(written(planSync(job(undefined, value, options)))),
    createAsync: async (value, options) => rootOf(await planAsync(job(undefined, value, options), written)),
    save: async (entity, value, options) => (await save(job(existing(entity), value, options))).changes,
    saveNew: async (value, options) => rootOf(await save(job(undefined, value, options))),
    update: async (where, value, options) => (await update(job(undefined, value, options), where)) as Data,
    with: (options) => methodsOf(subject, joined(options)),
    merge: (values, options) => merge(input, limits, values, options),
    toInput: (entity, options) => toInput(input, limits, joined(options), existing(entity)),
    diff: (before, after, options) => diff(input, limits, joined(options), existing(before), existing(after)),
  };
}

function refuseEntity({ name, type }: Input, entity: unknown): never {
  const what = isPromise(entity)
    ? 'a promise. Await it first'
    : isData(entity)
      ? 'a key, a reference or a collection. Load the object itself'
      : `${Array.isArray(entity) ? 'an array' : String(entity)}. Check that it was found, or use create`;
  throw new TypeError(`${name} needs a ${type} object, but got ${what}.`);
}

function written(plan: Plan): Plan {
  write(plan);
  if (turns.saves > 0) turns.noteApplied(plan);
  return plan;
}

function rootOf(plan: Plan): Data {
  return (plan.root as Target).entity;
}
