import type { Data } from '../../model/data.js';
import type { Limits, Model } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import type { Fetched } from '../plan/fetched.js';
import { type Links, Plan } from '../plan/plan.js';
import { planRoot } from '../plan/root.js';
import type { Input } from '../prepare/input.js';

/** What all calls of one `Patch` share. */
export interface Subject {
  readonly model: Model;
  readonly input: Input;
  readonly limits: Limits;
}

/** One call of a method. */
export interface Job {
  readonly subject: Subject;
  readonly options: PatchOptions;
  /** Absent when a new object is made. */
  readonly entity: Data | undefined;
  readonly value: unknown;
  /** For `update`, which reads the entity's relations as the plan asks for them. */
  readonly fetched?: Fetched;
}

/** Plans a job, leaving its issues for `finish`. With `mayOverlap`, the plan keeps what it reached. */
export function planJob(
  { subject, options, entity, value, fetched }: Job,
  links: Links | undefined,
  mayOverlap: boolean,
): Plan {
  const plan = new Plan(subject.limits, options, links);
  if (mayOverlap) plan.reached = [];
  plan.fetched = fetched;
  return planRoot(plan, subject.input, entity, value);
}
