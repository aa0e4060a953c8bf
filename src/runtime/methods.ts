import { type Data, isData } from '../model/data.js';
import type { Limits } from '../model/model.js';
import { joinOptions, type PatchOptions } from './api/options.js';
import type { Patch } from './api/patch.js';
import { checkInput } from './check/check.js';
import { findRelations } from './check/relations.js';
import { ROOT } from './check/trail.js';
import { Walk } from './check/walk.js';
import { diff } from './combine/diff.js';
import { merge } from './combine/merge.js';
import { toInput } from './combine/to-input.js';
import { type Job, planAsync, planSync } from './commit/hooks.js';
import { toRows } from './commit/rows.js';
import { write, writeColumns, writeToCopies } from './commit/write.js';
import type { Plan, Target } from './plan/plan.js';
import type { Input } from './prepare/input.js';

/** The methods of one input. They use no `this`, so they can be passed around on their own. */
export function createPatch(input: Input, limits: Limits, defaults: PatchOptions): Patch {
  function job(entity: Data | undefined, value: unknown, options: PatchOptions | undefined): Job {
    return { input, limits, options: joinOptions(defaults, options), entity, value };
  }

  function existing(entity: unknown): Data {
    if (isData(entity) && !(entity instanceof Promise)) return entity;
    const what =
      entity instanceof Promise
        ? 'a promise. Await it first'
        : `${Array.isArray(entity) ? 'an array' : entity}. Check that it was found, or use create`;
    throw new TypeError(`${input.name} needs a ${input.type} object, but got ${what}.`);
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
    return planAsync(saving, async (plan) => {
      if (plan.changes.length === 0) return plan;
      const row = toRows(plan);
      const undo = writeColumns(plan);
      try {
        await adapter.save(row, plan.changes);
      } catch (error) {
        undo();
        throw error;
      }
      return plan;
    });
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
    applyToCopy(entity, value, options) {
      const copying = job(existing(entity), value, options);
      if (copying.options.adapter?.read)
        throw new TypeError(
          "applyToCopy cannot copy an ORM's collections. Use plan to see what would change.",
        );
      return writeToCopies(planSync(copying)).get(entity as Data) as never;
    },
    create: (value, options) => rootOf(written(planSync(job(undefined, value, options)))),
    createAsync: async (value, options) => rootOf(await planAsync(job(undefined, value, options), written)),
    save: async (entity, value, options) => (await save(job(existing(entity), value, options))).changes,
    saveNew: async (value, options) => rootOf(await save(job(undefined, value, options))),
    with: (options) => createPatch(input, limits, joinOptions(defaults, options)),
    merge: (values, options) => merge(input, limits, values, options),
    toInput: (entity, options) => toInput(input, limits, joinOptions(defaults, options), existing(entity)),
    diff: (before, after, options) =>
      diff(input, limits, joinOptions(defaults, options), existing(before), existing(after)),
  };
}

function written(plan: Plan): Plan {
  write(plan);
  return plan;
}

function rootOf(plan: Plan): Data {
  return (plan.root as Target).entity;
}
