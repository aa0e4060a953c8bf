import fc from 'fast-check';
import { PatchError } from 'graphql-patch';
import { expect } from 'vitest';

/** `npm run test:long` multiplies every count by this. */
export const SCALE = Number(process.env.PROPERTY_SCALE ?? 1);

export function check(arbitraries, runs, predicate) {
  fc.assert(fc.property(...arbitraries, predicate), { seed: 20261220, numRuns: runs * SCALE });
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
  expect(refused / (runs * SCALE)).toBeLessThan(0.5);
}
