import { PatchError } from '../../runtime/api/patch-error.js';
import { readViolation } from './constraints/read-violation.js';

/**
 * `isJoined` says that saves go into the caller's transaction. Only a refusal is known to leave that open:
 * after a deadlock MySQL has ended it, and would commit each statement of a second try.
 */
export function mayRetry(isJoined: boolean, error: unknown): boolean {
  return !isJoined || error instanceof PatchError || readViolation(error) !== undefined;
}
