import type { Data } from '../../model/data.js';
import { versionConflict } from '../api/messages.js';
import { step } from '../check/trail.js';
import { keyText } from '../entity/keys.js';
import { given } from '../entity/properties.js';
import type { Field } from '../prepare/input.js';
import type { Plan, Target } from './plan.js';

/** Compares the version that the client read with the stored one, and returns that. */
export function checkVersion(plan: Plan, target: Target, field: Field, value: Data): unknown {
  const current = plan.readLoaded(target, field);
  if (!field.isCarried) return current;
  const sent = given(value, field);
  const trail = step(target.trail, field.name);
  if (sent != null) {
    if (keyText(sent) !== keyText(current))
      plan.report('VERSION_CONFLICT', trail, versionConflict(target.type));
  } else if (current !== null && !field.required) {
    // A row from before the version column has none for the client to send.
    plan.report(
      'MISSING_FIELD',
      trail,
      `Give the "${field.name}" that you read, to change an existing ${target.type}.`,
    );
  }
  return current;
}

/** Compares the version of an existing object, and raises it if anything in or below that changes. */
export function planVersion(plan: Plan, target: Target, field: Field, value: Data, isChanged: boolean): void {
  const current = checkVersion(plan, target, field, value);
  if (!isChanged) return;
  // Drivers give 64-bit columns as bigints or strings.
  let next: unknown = Number(current) + 1;
  if (typeof current === 'bigint') next = current + 1n;
  if (typeof current === 'string') next = String(BigInt(current) + 1n);
  plan.set(target, field, current, next);
}
