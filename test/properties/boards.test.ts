import { deepStrictEqual, equal, ok } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';
import { ordered, referenceApply } from './board-reference.js';
import { boardPatch, boards, childInput, dice, fieldInput, placesIn } from './boards.js';
import { Refused } from './reference.js';
import { check, holds, isLong, objectsOf, outcome } from './run.js';

const RUNS = isLong ? 20_000 : 400;
const CONFLICT = ['MERGE_CONFLICT'];
const { applyToCopy: apply, merge, diff, toInput, plan } = boardPatch;
const frozenBoards = boards.map(deepFreeze);

// One input raises a version once, and may number the same order differently.
const meaning = (board) =>
  JSON.parse(JSON.stringify(ordered(board), (key, value) => (key === 'rev' ? undefined : value)));

describe.each([
  ['renamed fields, ADD and REMOVE', (_, numbers) => fieldInput(numbers)],
  ['cards that move between columns', (board, numbers) => childInput(board, 'columns', numbers)],
  ['notes that move under REPLACE', (board, numbers) => childInput(board, 'lanes', numbers)],
  ['tasks that move in a tree', (board, numbers) => childInput(board, 'tasks', numbers)],
])('on %s', (_, makeInput) => {
  const inputFor = (board, numbers) => deepFreeze(makeInput(board, numbers));

  /** The inputs that apply one after the other, and where they lead. */
  function inTurn(start, rolls) {
    const inputs = [];
    let board = start;
    for (const numbers of rolls) {
      const input = inputFor(board, numbers);
      const { value } = outcome(() => apply(board, input));
      if (value) inputs.push(input);
      board = deepFreeze(value ?? board);
    }
    return { inputs, board };
  }

  test('apply agrees with a plain reference, plan and applyToCopy, and a refusal leaves the graph identical', () => {
    let applied = 0;
    check([frozenBoards, dice], RUNS, (frozen, numbers) => {
      const input = inputFor(frozen, numbers);
      const board = structuredClone(frozen);
      const objects = objectsOf(board);
      const expected = outcome(() => referenceApply(frozen, input), Refused);
      const planned = outcome(() => plan(frozen, input));
      const copied = outcome(() => apply(frozen, input));
      const done = outcome(() => boardPatch.apply(board, input));

      equal(done.isRefused, expected.isRefused);
      deepStrictEqual([planned.issues, copied.issues], [done.issues, done.issues]);
      deepStrictEqual(board, copied.value ?? frozen);
      if (done.isRefused) return ok(objectsOf(board).every((object, index) => object === objects[index]));
      applied++;
      deepStrictEqual(ordered(board), expected.value);
      deepStrictEqual(...[planned, done].map(({ value }) => value.map(({ op, path }) => [op, path])));
      // A child that moves is the same object, and no two of a list share a number.
      for (const { parent, list, child } of placesIn(board)) {
        equal(objects.includes(child), child.id !== undefined);
        if ('rank' in child) equal(parent[list].filter(({ rank }) => rank === child.rank).length, 1);
      }
    });
    expect(applied / RUNS).toBeGreaterThan(0.5);
  });

  test.each([2, 3])('applying a merge of %i inputs equals applying them in turn', (count) => {
    holds([frozenBoards, ...Array(count).fill(dice)], RUNS, (start, ...rest) => {
      const mayRefuse = rest.pop();
      const { inputs, board } = inTurn(start, rest);
      const merged = mayRefuse(() => merge(inputs), CONFLICT);
      deepStrictEqual(meaning(apply(start, merged)), meaning(board));
    });
  });

  test('{} is neutral in a merge', () => {
    holds([frozenBoards, dice], RUNS / 2, (board, numbers, mayRefuse) => {
      const input = inputFor(board, numbers);
      mayRefuse(() => boardPatch.check(input));
      expect([merge([input, {}]), merge([{}, input])]).toEqual([input, input]);
    });
  });

  test('diff finds again what any patches did, and only a new order under MERGE is refused', () => {
    holds([frozenBoards, dice, dice], RUNS, (start, a, b, mayRefuse) => {
      const once = inTurn(start, [a]).board;
      deepStrictEqual(meaning(apply(start, diff(start, once))), meaning(once));
      const { board } = inTurn(once, [b]);
      const input = mayRefuse(() => diff(start, board), ['NOT_ALLOWED']);
      deepStrictEqual(meaning(apply(start, input)), meaning(board));
    });
  });

  test('neither toInput(x) nor the diff with a clone changes anything', () => {
    holds([frozenBoards, dice], RUNS / 2, (start, numbers) => {
      for (const board of [start, inTurn(start, [numbers]).board]) {
        deepStrictEqual(plan(board, toInput(board)), []);
        deepStrictEqual(diff(board, structuredClone(board)), {});
      }
    });
  });
});
