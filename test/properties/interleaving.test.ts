import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { PatchError } from 'graphql-patch';
import { test } from 'vitest';
import { orderInputs, orderPatch, orders } from './orders.js';
import { Refused, referenceApply } from './reference.js';
import { isLong } from './run.js';

const calls = fc.array(
  fc.record({
    // A cover that an earlier call made has no key yet to compare one with.
    input: orderInputs().filter(({ cover }) => !cover?.id),
    method: fc.constantFrom('applyAsync', 'save'),
    hasHooks: fc.boolean(),
    isDown: fc.boolean(),
  }),
  { minLength: 2, maxLength: 5 },
);

class Down extends Error {}

test('overlapping calls do what they would one after another, and a save that resolves is stored', async () => {
  const property = fc.asyncProperty(fc.scheduler(), orders, calls, async (scheduler, start, all) => {
    const order = structuredClone(start);
    const later = (value) => scheduler.schedule(Promise.resolve(value));
    const rows = new Map();
    const running = all.map(({ input, method, hasHooks, isDown }, index) => {
      async function save({ entity }) {
        await later();
        if (isDown) throw new Down();
        rows.set(index, structuredClone(entity));
      }
      const hooks = {
        authorize: () => later(true),
        validate: { Order: { '~standard': { validate: () => later({}) } } },
      };
      return orderPatch[method](order, input, {
        adapter: { describe: () => 'column', save },
        ...(hasHooks && hooks),
      });
    });
    const results = await scheduler.waitFor(Promise.allSettled(running));

    let expected = start;
    for (const [index, { input, method, isDown }] of all.entries()) {
      const { value: changes, reason } = results[index];
      let next;
      try {
        next = referenceApply(expected, input);
      } catch (error) {
        if (!(error instanceof Refused)) throw error;
      }
      const isStored = method === 'save' && next && orderPatch.plan(expected, input).length > 0;
      deepStrictEqual(reason?.constructor, next ? (isStored && isDown ? Down : undefined) : PatchError);
      if (changes) expected = next;
      deepStrictEqual(rows.get(index), isStored && !isDown ? expected : undefined);
    }
    deepStrictEqual(order, expected);
  });
  await fc.assert(property, { seed: 20261220, numRuns: isLong ? 50_000 : 300 });
});
