import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';
import { choiceInputs, choicePatch, choices, graphOf, networks, personPatch, stateOf } from './graphs.js';
import { orderInputs, orderPatch, orders } from './orders.js';
import { holds } from './run.js';

const CONFLICT = ['MERGE_CONFLICT'];

// A key comes back as the string that the client sent, and `secret` is not carried.
const carried = (entity) =>
  JSON.parse(
    JSON.stringify(entity, (key, value) =>
      key === 'secret' ? undefined : key === 'id' ? String(value) : value,
    ),
  );

describe.each([
  ['orders', orderPatch, orders, orderInputs(), 1000],
  ['@oneOf inputs', choicePatch, choices, choiceInputs, 400],
])('on %s', (_, patch, someEntities, someInputs, runs) => {
  const { applyToCopy: apply, check, merge, diff, toInput, plan } = patch;
  const entities = someEntities.map(deepFreeze);
  const inputs = someInputs.map(deepFreeze);

  test('applying merge([a, b]) equals applying a and then b', () => {
    holds([entities, inputs, inputs], runs, (entity, a, b, mayRefuse) => {
      const inTurn = mayRefuse(() => apply(apply(entity, a), b));
      const merged = mayRefuse(() => merge([a, b]), CONFLICT);
      expect(apply(entity, merged)).toEqual(inTurn);
    });
  });

  test('{} is neutral in a merge', () => {
    holds([inputs], 300, (a, mayRefuse) => {
      mayRefuse(() => check(a));
      expect([merge([a, {}]), merge([{}, a])]).toEqual([a, a]);
    });
  });

  test('grouping does not matter in a merge', () => {
    holds([inputs, inputs, inputs], runs, (a, b, c, mayRefuse) => {
      mayRefuse(() => [a, b, c].map(check));
      const flat = mayRefuse(() => merge([a, b, c]), CONFLICT);
      // The third input may settle what the first two cannot say together, and the first may come after a clearing.
      const [left, right] = mayRefuse(() => [merge([merge([a, b]), c]), merge([a, merge([b, c])])], CONFLICT);
      expect([left, right]).toEqual([flat, flat]);
    });
  });

  test('applying diff(x, y) to x gives y on all that the input carries', () => {
    holds([entities, entities], runs, (x, y, mayRefuse) => {
      const input = mayRefuse(() => diff(x, y), ['NOT_ALLOWED']);
      expect(carried(apply(x, input))).toEqual(carried(y));
    });
  });

  test('diff finds again what any patch did, and sends nothing for no change', () => {
    holds([entities, inputs], runs, (x, input, mayRefuse) => {
      const y = deepFreeze(mayRefuse(() => apply(x, input)));
      expect(carried(apply(x, diff(x, y)))).toEqual(carried(y));
      expect(diff(y, structuredClone(y))).toEqual({});
    });
  });

  test('applying toInput(x) to x changes nothing', () => {
    holds([entities, inputs], runs, (entity, input, mayRefuse) => {
      expect(plan(entity, toInput(entity))).toEqual([]);
      const patched = mayRefuse(() => apply(entity, input));
      expect(plan(patched, toInput(patched))).toEqual([]);
    });
  });
});

describe('on shared and cyclic entities', () => {
  const { apply, diff, toInput, plan } = personPatch;
  const edits = fc.array(fc.record({ name: fc.constantFrom('a', 'b'), drops: fc.boolean() }), {
    minLength: 6,
    maxLength: 6,
  });

  test('applying diff(x, y) to x gives y, and diff never refuses', () => {
    holds([networks, edits], 500, (network, changes) => {
      const edited = network.map(({ friends, ...person }, index) => {
        const { name, drops } = changes[index];
        return { ...person, name, friends: drops ? friends.slice(1) : friends };
      });
      const [x, y] = [graphOf(network), graphOf(edited)];
      apply(x, diff(x, y));
      expect(stateOf(x)).toEqual(stateOf(y));
    });
  });

  test('neither toInput(x) nor the diff with a clone changes anything', () => {
    holds([networks], 300, (network) => {
      const x = graphOf(network);
      expect([plan(x, toInput(x)), diff(x, graphOf(network))]).toEqual([[], {}]);
    });
  });
});
