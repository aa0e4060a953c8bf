import { deepStrictEqual, equal, ok } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';
import { accessorHolder, mongooseHolder } from './holders.js';
import { orderInputs, orderPatch, orders } from './orders.js';
import { Refused, referenceApply } from './reference.js';
import { check, isLong, objectsOf, outcome } from './run.js';

const PER_ORDER = 10;
const RUNS = isLong ? 100_000 : 400;

/** Keeps only the scalar edits of an input, so that more patches of existing children are accepted. */
function scalarEdits({ id, title, note, count, cover, lines }) {
  const keyed = (items) =>
    items?.filter((item) => item.id && !item._remove).map((item) => ({ ...item, lines: keyed(item.lines) }));
  return JSON.parse(
    JSON.stringify({ id, title, note, count, cover: cover ?? undefined, lines: keyed(lines) }),
  );
}

const inputs = fc.oneof(
  orderInputs({ wild: true }),
  orderInputs(),
  orderInputs({ wild: true }).map(scalarEdits),
);

// The entities in a change are the live ones, which apply goes on to write.
const comparable = (changes) =>
  changes.map(({ op, path, type, before, after }) => [
    op,
    path,
    type,
    ...(op === 'set' ? [before, after] : []),
  ]);

test('apply agrees with a plain reference, plan and applyToCopy, and a refusal leaves the graph identical', () => {
  let applied = 0;
  check(
    [orders, fc.array(inputs, { minLength: PER_ORDER, maxLength: PER_ORDER })],
    RUNS,
    (start, patches) => {
      const frozen = deepFreeze(start);
      for (const input of deepFreeze(patches)) {
        const order = structuredClone(frozen);
        const objects = objectsOf(order);
        const expected = outcome(() => referenceApply(frozen, input), Refused);
        const planned = outcome(() => orderPatch.plan(frozen, input));
        const copied = outcome(() => orderPatch.applyToCopy(frozen, input));
        const done = outcome(() => orderPatch.apply(order, input));

        equal(done.isRefused, expected.isRefused);
        deepStrictEqual([planned.issues, copied.issues], [done.issues, done.issues]);
        deepStrictEqual(order, expected.value ?? frozen);
        if (done.isRefused) {
          ok(objectsOf(order).every((object, index) => object === objects[index]));
          continue;
        }
        applied++;
        deepStrictEqual(copied.value, order);
        deepStrictEqual(comparable(planned.value), comparable(done.value));
        // Nothing outside the input's fields changes, not even to an equal copy.
        for (const name of Object.keys(frozen)) if (!(name in input)) equal(copied.value[name], frozen[name]);
      }
    },
  );
  const share = applied / (RUNS * PER_ORDER);
  expect([share > 0.5, share < 0.95]).toEqual([true, true]);
});

test.each([
  ['accessor-backed classes', accessorHolder()],
  ['Mongoose documents', mongooseHolder()],
])('on %s, apply agrees with the reference, and plan and a refusal write nothing', (_, holder) => {
  const patch = orderPatch.with(holder.options);
  const storedOf = (order) => holder.comparable(holder.stored(order));
  check([orders, fc.array(inputs, { minLength: 3, maxLength: 3 })], RUNS / 2, (start, patches) => {
    const frozen = deepFreeze(start);
    for (const input of deepFreeze(patches)) {
      const order = holder.wrap(frozen);
      const expected = outcome(() => referenceApply(frozen, input), Refused);
      holder.setterCalls = 0;
      const planned = outcome(() => patch.plan(order, input));
      deepStrictEqual(outcome(() => patch.apply(order, input, { authorize: () => false })).value ?? [], []);
      deepStrictEqual([holder.setterCalls, storedOf(order)], [0, holder.comparable(frozen)]);

      const done = outcome(() => patch.apply(order, input));
      deepStrictEqual([done.isRefused, done.issues], [expected.isRefused, planned.issues]);
      deepStrictEqual(storedOf(order), holder.comparable(expected.value ?? frozen));
      const onPlain = outcome(() => orderPatch.plan(frozen, input));
      deepStrictEqual(...[done, onPlain].map(({ value }) => value?.map(({ op, path }) => [op, path])));
    }
  });
});
