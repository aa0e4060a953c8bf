import { deepStrictEqual, equal, ok } from 'node:assert';
import { describe, expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';
import { ordered, referenceApply } from './board-reference.js';
import { boardPatch, boards, childInput, fieldInput, placesIn, seeds } from './boards.js';
import { Refused } from './reference.js';
import { check, holds, isLong, objectsOf, outcome } from './run.js';

const RUNS = isLong ? 20_000 : 300;
const CONFLICT = ['MERGE_CONFLICT'];
const { applyToCopy: apply, merge, diff, toInput, plan } = boardPatch;
const frozenBoards = boards.map(deepFreeze);

// One input raises a version once, and may number the same order differently.
const meaning = (board) =>
  JSON.parse(JSON.stringify(ordered(board), (key, value) => (key === 'rev' ? undefined : value)));

describe.each([
  ['renamed fields, ADD and REMOVE', (_, seed) => fieldInput(seed)],
  ['cards that move between columns', (board, seed) => childInput(board, 'columns', seed)],
  ['notes that move under REPLACE', (board, seed) => childInput(board, 'lanes', seed)],
  ['tasks that move in a tree', (board, seed) => childInput(board, 'tasks', seed)],
])('on %s', (_, makeInput) => {
  const inputFor = (board, seed) => deepFreeze(makeInput(board, seed));

  /** The inputs that apply one after the other, and where they lead. */
  function inTurn(start, allSeeds) {
    const inputs = [];
    let board = start;
    for (const seed of allSeeds) {
      const input = inputFor(board, seed);
      const { value } = outcome(() => apply(board, input));
      if (value) inputs.push(input);
      board = deepFreeze(value ?? board);
    }
    return { inputs, board };
  }

  test('apply agrees with a plain reference, plan and applyToCopy, and a refusal leaves the graph identical', () => {
    let applied = 0;
    check([frozenBoards, seeds], RUNS, (frozen, seed) => {
      const input = inputFor(frozen, seed);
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
    holds([frozenBoards, ...Array(count).fill(seeds)], RUNS, (start, ...rest) => {
      const mayRefuse = rest.pop();
      const { inputs, board } = inTurn(start, rest);
      const merged = mayRefuse(() => merge(inputs), CONFLICT);
      deepStrictEqual(meaning(apply(start, merged)), meaning(board));
    });
  });

  test('{} is neutral in a merge', () => {
    holds([frozenBoards, seeds], RUNS / 2, (board, seed, mayRefuse) => {
      const input = inputFor(board, seed);
      mayRefuse(() => boardPatch.check(input));
      expect([merge([input, {}]), merge([{}, input])]).toEqual([input, input]);
    });
  });

  test('diff finds again what any patches did, and only a new order under MERGE is refused', () => {
    holds([frozenBoards, seeds, seeds], RUNS, (start, a, b, mayRefuse) => {
      const once = inTurn(start, [a]).board;
      deepStrictEqual(meaning(apply(start, diff(start, once))), meaning(once));
      const { board } = inTurn(once, [b]);
      const input = mayRefuse(() => diff(start, board), ['NOT_ALLOWED']);
      deepStrictEqual(meaning(apply(start, input)), meaning(board));
    });
  });

  test('neither toInput(x) nor the diff with a clone changes anything', () => {
    holds([frozenBoards, seeds], RUNS / 2, (start, seed) => {
      for (const board of [start, inTurn(start, [seed]).board]) {
        deepStrictEqual(plan(board, toInput(board)), []);
        deepStrictEqual(diff(board, structuredClone(board)), {});
      }
    });
  });
});
