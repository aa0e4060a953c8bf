import { versionConflict } from '../api/messages.js';
import { step } from '../check/trail.js';
import { clientForm } from '../entity/client-form.js';
import { given, isSent, sentAs } from '../entity/properties.js';
import { isSameVersion, nextVersion } from '../entity/versions.js';
import type { Field } from '../prepare/input.js';
import type { Plan } from './plan.js';
import type { Target } from './target.js';

/** Compares the version that the client read with the stored one, and returns that. */
export function checkVersion(plan: Plan, target: Target, field: Field): unknown {
  const current = plan.readLoaded(target, field);
  if (!field.isCarried) return current;
  const named = sentAs(target.value, field);
  const sent = given(target.value, named);
  const trail = step(target.trail, named.name);
  if (sent != null) {
    if (!isSameVersion(sent, current) && !isSameVersion(sent, clientForm(field.type, current)))
      plan.report('VERSION_CONFLICT', trail, versionConflict(target.type));
  } else if (current !== null && !field.required && !isSentOnLeaving(target)) {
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
export function planVersion(plan: Plan, target: Target, field: Field, isChanged: boolean): void {
  const current = checkVersion(plan, target, field);
  if (!isChanged) return;
  const next = nextVersion(field, current);
  if (next === undefined) {
    throw new TypeError(
      `"${target.type}.${field.property}" is the version, so it should hold an integer or a timestamp.`,
    );
  }
  plan.set(target, field, current, next);
}

/** The item that takes a child out of its list may say the version for the one that receives it. */
function isSentOnLeaving({ from }: Target): boolean {
  const version = from?.input.version;
  return version !== undefined && from !== undefined && isSent(from.value, sentAs(from.value, version));
}
