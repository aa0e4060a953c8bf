import fc from 'fast-check';
import { PatchError } from 'graphql-patch';
import { expect } from 'vitest';

/** Set by `npm run test:long`. */
export const isLong = process.env.PROPERTY_MODE === 'long';

export function check(arbitraries, runs, predicate) {
  fc.assert(fc.property(...arbitraries, predicate), { seed: 20261220, numRuns: runs });
}

/** Holds a law wherever its calls succeed, and demands that most cases do. */
export function holds(arbitraries, runs, law) {
  let refused = 0;
  check(arbitraries, runs, (...values) => {
    try {
      law(...values);
    } catch (error) {
      if (!(error instanceof PatchError)) throw error;
      refused++;
    }
  });
  expect(refused / runs).toBeLessThan(0.5);
}
