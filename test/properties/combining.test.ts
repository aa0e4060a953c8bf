import { expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';
import { orderInputs, orderPatch, orders } from './orders.js';
import { holds } from './run.js';

const { applyToCopy: apply, merge, diff, toInput, plan } = orderPatch;
const entities = orders.map(deepFreeze);
const inputs = orderInputs().map(deepFreeze);

test('applying merge([a, b]) equals applying a and then b', () => {
  holds([entities, inputs, inputs], 1000, (order, a, b) => {
    expect(apply(order, merge([a, b]))).toEqual(apply(apply(order, a), b));
  });
});

test('{} is neutral in a merge', () => {
  holds([inputs], 300, (a) => {
    expect([merge([a, {}]), merge([{}, a])]).toEqual([a, a]);
  });
});

test('grouping does not matter in a merge', () => {
  holds([inputs, inputs, inputs], 1000, (a, b, c) => {
    const flat = merge([a, b, c]);
    expect([merge([merge([a, b]), c]), merge([a, merge([b, c])])]).toEqual([flat, flat]);
  });
});

// A key comes back as the string that the client sent, and `secret` is not carried.
const carried = (order) =>
  JSON.parse(
    JSON.stringify(order, (key, value) =>
      key === 'secret' ? undefined : key === 'id' ? String(value) : value,
    ),
  );

function expectToTurn(x, y) {
  const input = diff(x, y);
  expect(() => plan(x, input)).not.toThrow();
  expect(carried(apply(x, input))).toEqual(carried(y));
}

test('applying diff(x, y) to x gives y on all that the input carries', () => {
  holds([entities, entities], 1000, (x, y) => {
    expectToTurn(x, y);
  });
});

test('diff finds again what any patch did, and sends nothing for no change', () => {
  holds([entities, inputs], 1000, (x, input) => {
    const y = deepFreeze(apply(x, input));
    expectToTurn(x, y);
    expect(diff(y, structuredClone(y))).toEqual({});
  });
});

test('applying toInput(x) to x changes nothing', () => {
  holds([entities, inputs], 1000, (order, input) => {
    for (const x of [order, apply(order, input)]) {
      expect(() => plan(x, toInput(x))).not.toThrow();
      expect(plan(x, toInput(x))).toEqual([]);
    }
  });
});
