import { type Data, entryOf } from '../../model/data.js';
import type { StandardResult, StandardSchema } from '../api/options.js';
import type { Path } from '../api/patch-error.js';
import { toPath } from '../check/trail.js';
import { plainOf } from '../entity/plain-of.js';
import { given, isSent, readProperty } from '../entity/properties.js';
import type { Plan } from '../plan/plan.js';
import type { Target } from '../plan/target.js';
import { namesOf } from '../prepare/type-names.js';
import type { Job } from './job.js';
import { quoteFinder } from './quotes.js';
import { writeToCopies } from './write-copies.js';

export interface Validation {
  /** Gives a result, or the promise of one. */
  run(): unknown;
  report(result: StandardResult): void;
}

/** Each type's schema, and those of its unions, for the objects as they would be. */
export function validationsOf(job: Job, plan: Plan): Validation[] {
  const { touched = [], options } = plan;
  const schemasOf = ({ type }: Target): StandardSchema[] =>
    namesOf(job.subject.model, type).flatMap((name) => entryOf(options.validate, name) ?? []);
  if (!options.validate || !touched.some((target) => schemasOf(target).length > 0)) return [];
  const previews = writeToCopies(plan, (target) => preview(plan, target), touched);
  const targets = new Map<unknown, Target>(touched.map((target) => [previews.get(target.entity), target]));
  return touched.flatMap((target) => {
    const value = previews.get(target.entity);
    const report = ({ issues = [] }: StandardResult): void => {
      if (issues.length === 0) return;
      const quotes = quoteFinder(target.input, value, job.value);
      for (const issue of issues) {
        const keys = (issue.path ?? []).map((key) => (typeof key === 'object' ? key.key : key));
        const path = inputPath(target, value, keys, targets);
        // Some validators quote what they received, and the client may not be allowed to read that.
        const isHidden = quotes(issue, follow(value, keys));
        const message = isHidden ? 'The patch would leave a stored value that is not valid.' : issue.message;
        plan.add({ code: 'INVALID_VALUE', path, message });
      }
    };
    return schemasOf(target).map((schema) => ({ run: () => schema['~standard'].validate(value), report }));
  });
}

/** A plain object, because a copy of an instance would lack its private fields, or share its state. */
function preview(plan: Plan, target: Target): Data {
  const { entity, input } = target;
  const object = plainOf(entity, input);
  for (const field of [...input.key, ...input.fields]) {
    const value = field.kind === 'remove' ? undefined : plan.read(target, field);
    if (value !== undefined) object[field.property] = value;
  }
  return object;
}

/** Turns a path through properties into one through the input, whose names and positions differ. */
function inputPath(
  start: Target,
  value: unknown,
  keys: readonly PropertyKey[],
  targets: ReadonlyMap<unknown, Target>,
): Path {
  let owner = start;
  let rest = keys;
  let at = value;
  for (const [index, key] of keys.entries()) {
    at = follow(at, [key]);
    const target = targets.get(at);
    if (target) [owner, rest] = [target, keys.slice(index + 1)];
  }
  const [first, ...deeper] = rest;
  if (first === undefined || owner.input.fields.length === 0) return toPath(owner.trail);
  const field = owner.input.fields
    .filter(({ property }) => property === first)
    .sort((a, b) => Number(isSent(owner.value, b)) - Number(isSent(owner.value, a)))[0];
  const path = [...toPath(owner.trail), field?.name ?? String(first)];
  // Positions in a stored list of entities mean nothing in the input.
  if (field?.kind === 'child' && field.input.holdsEntities) return path;
  const isJson = field?.kind !== 'child';
  let [held, sent] = [
    follow(value, keys.slice(0, keys.length - deeper.length)),
    field && given(owner.value, field),
  ];
  for (const key of deeper) {
    [held, sent] = [follow(held, [key]), follow(sent, [key])];
    // The name of a stored member of JSON is a stored value.
    if (isJson && typeof key !== 'number' && held !== undefined && sent === undefined) break;
    path.push(typeof key === 'number' ? key : String(key));
  }
  return path;
}

function follow(value: unknown, keys: readonly PropertyKey[]): unknown {
  return keys.reduce<unknown>(
    (at, key) => (typeof at === 'object' && at ? readProperty(at as Data, key as string) : undefined),
    value,
  );
}
