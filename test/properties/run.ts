import fc from 'fast-check';
import { NotLoadedFieldError, PatchError } from 'graphql-patch';
import { expect } from 'vitest';

/** Set by `npm run test:long`. */
export const isLong = process.env.PROPERTY_MODE === 'long';

export function check(arbitraries, runs, predicate) {
  fc.assert(fc.property(...arbitraries, predicate), { seed: 20261220, numRuns: runs });
}

class Excused extends Error {}

/**
 * Holds a law, and demands that most cases reach its end. The law's last argument is `mayRefuse(call, codes)`:
 * a refusal by that call, with only those codes if any are given, ends the case. Any other fails it.
 */
export function holds(arbitraries, runs, law) {
  let refused = 0;
  function mayRefuse(call, codes?) {
    try {
      return call();
    } catch (error) {
      const isExcused = codes
        ? error instanceof PatchError && error.issues.every(({ code }) => codes.includes(code))
        : error instanceof PatchError || error instanceof NotLoadedFieldError;
      throw isExcused ? new Excused() : error;
    }
  }
  check(arbitraries, runs, (...values) => {
    try {
      law(...values, mayRefuse);
    } catch (error) {
      if (!(error instanceof Excused)) throw error;
      refused++;
    }
  });
  expect(refused / runs).toBeLessThan(0.5);
}

export function outcome(run, refusal = PatchError) {
  try {
    return { value: run() };
  } catch (error) {
    if (!(error instanceof refusal)) throw error;
    return { isRefused: true, issues: error.issues };
  }
}

/** Every object of a graph, so that one swapped for an equal copy shows. */
export const objectsOf = (value) =>
  typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(objectsOf)] : [];
