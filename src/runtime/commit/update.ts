import { type Data, entryOf, isDate, isPlainData } from '../../model/data.js';
import { notFound } from '../api/messages.js';
import { PatchError } from '../api/patch-error.js';
import { checkItem } from '../check/check.js';
import { type Item, openItem } from '../check/items.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { isBigNumber } from '../entity/client-form.js';
import { Fetched } from '../plan/fetched.js';
import { namesOf } from '../prepare/type-names.js';
import type { Job } from './job.js';
import { planUntilSteady, withLinks } from './run.js';
import { savePlan } from './save.js';

/** Finds and locks the root, reads what the patch needs, and saves, all in one transaction. */
export async function update(job: Job, where: unknown): Promise<object> {
  const { subject, options, value } = job;
  const { input, model } = subject;
  const { adapter } = options;
  if (!adapter) throw new TypeError(`${input.name} needs an adapter to update. Pass { adapter }.`);
  const missing = (['transaction', 'find', 'fetch'] as const).filter(
    (name) => typeof adapter[name] !== 'function',
  );
  if (missing.length > 0)
    throw new TypeError(
      `update needs an adapter with ${missing.join(', ')}, which this one lacks. Load the entity, and use save.`,
    );
  checkWhere(where);
  // First, so that a faulty input reads the same whether or not the row is there.
  const walk = new Walk(subject.limits);
  const item = openItem(walk, input, value, ROOT);
  if (item) checkItem(walk, item);
  walk.finish();
  const { type } = (item as Item).member;
  const isValidated = (each: string): boolean =>
    namesOf(model, each).some((name) => entryOf(options.validate, name));

  // Links are loaded before the transaction: a `load` of yours may need a connection of its own.
  return withLinks(
    job,
    savePlan,
    (links, commit) =>
      adapter.transaction?.(async (inner) => {
        const [entity, other] = ((await inner.find?.(type, where)) ?? []) as Data[];
        if (!entity) throw new PatchError([{ code: 'NOT_FOUND', path: [], message: notFound(type) }]);
        if (other)
          throw new TypeError(`update found several of ${type}. Give where a key, or a unique property.`);
        const fetched = new Fetched(isValidated);
        // The lock on the root is its turn. Waiting for another call here could wait for one that needs that lock.
        await planUntilSteady(
          { ...job, entity, fetched, options: { ...options, adapter: inner } },
          links,
          commit,
          true,
        );
        return entity;
      }) as Promise<object>,
  );
}

/** ORMs drop a condition that is `undefined`, and obey one that is an object. Either would widen it. */
function checkWhere(where: unknown): asserts where is Data {
  if (!isPlainData(where) || Object.keys(where).length === 0)
    throw new TypeError('update takes a plain object of conditions first, such as { id }.');
  if (Reflect.ownKeys(where).length > Object.keys(where).length)
    throw new TypeError('where takes property names, and no symbols.');
  for (const [name, value] of Object.entries(where)) {
    if (value === undefined)
      throw new TypeError(`where.${name} is undefined. Give a value, or null for IS NULL.`);
    if (!isCondition(value))
      throw new TypeError(
        `where.${name} must be one value to compare with, such as a key. Lists, operators and entities are not taken.`,
      );
  }
}

function isCondition(value: unknown): boolean {
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return typeof value !== 'function' && typeof value !== 'symbol';
  if (isDate(value)) return !Number.isNaN(value.getTime());
  return value === null || value instanceof Uint8Array || isBigNumber(value);
}
