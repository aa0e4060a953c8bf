import { transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf } from '../support/refusals.js';

const boardPatch = (cards) =>
  transform(`
    type Board { id: ID!  name: String  columns: [Column!]! }
    type Column { id: ID!  cards: [Card!]! }
    type Card { id: ID!  text: String! }
    input BoardPatch @patch(of: "Board", children: [{ of: "Column", allow: [CREATE, UPDATE, REMOVE] }, { of: "Card", ${cards} }])
  `).patches.BoardPatch;

const moving = boardPatch('allow: [CREATE, UPDATE, REMOVE, MOVE]');
const onlyMoving = boardPatch('allow: [MOVE]');
const ranked = boardPatch('position: "rank", mode: REPLACE, allow: [CREATE, UPDATE, REMOVE, MOVE]');

/** A board or an input, from the cards of each column. */
const board = (columns) =>
  deepFreeze({ columns: Object.entries(columns).map(([id, cards]) => ({ id, cards })) });
const card = { id: '1', text: 'a' };
const [named, removal] = [{ id: '1' }, { id: '1', _remove: true }];

describe('position', () => {
  const cards = (...ranks) => ranks.map(([id, rank]) => ({ id, text: 'a', rank }));
  const before = board({ A: cards(['b', 5], ['c', null], ['a', 2]) });
  const orderIn = (input) => input.columns?.[0].cards.map(({ id }) => id);
  const orderOf = (...ranks) => orderIn(ranked.diff(before, board({ A: cards(...ranks) })));

  test('toInput gives the stored order, however the list was loaded', () => {
    expect(orderIn(ranked.toInput(before))).toEqual(['a', 'b', 'c']);
  });

  test('diff sees no change in a list that is as it was loaded, or sorted', () => {
    expect(orderOf(['b', 5], ['c', null], ['a', 2])).toBeUndefined();
    expect(orderOf(['a', 2], ['b', 5], ['c', null])).toBeUndefined();
    expect(orderOf(['b', 5], ['a', 2])).toEqual(['a', 'b']);
  });

  test('diff follows new numbers, and else a reordered array', () => {
    expect(orderOf(['b', 5], ['c', 0], ['a', 2])).toEqual(['c', 'a', 'b']);
    expect(orderOf(['c', null], ['b', 5], ['a', 2])).toEqual(['c', 'b', 'a']);
  });
});

describe('diff', () => {
  const before = board({ A: [{ ...card, secret: 1 }], B: [] });
  const after = board({ A: [], B: [card] });

  test('finds a move, with the edits on its way', () => {
    expect(onlyMoving.diff(before, after)).toEqual(board({ A: [removal], B: [named] }));
    const edited = { id: '1', text: 'b' };
    expect(moving.diff(before, board({ A: [], B: [edited] }))).toEqual(board({ A: [removal], B: [edited] }));
    expect(ranked.diff(before, after)).toEqual(board({ A: [], B: [named] }));
  });

  test('finds a move out of a removed parent and into a new one', () => {
    expect(moving.diff(before, { columns: [{ id: 'B', cards: [] }, { cards: [card] }] })).toEqual({
      columns: [{ cards: [named] }, { id: 'A', _remove: true }],
    });
  });

  test('refuses an edit or a deletion that MOVE alone does not allow, and a move to two lists', () => {
    const refusal = (columns, start = before) => issuesOf(() => onlyMoving.diff(start, board(columns)));
    expect(refusal({ A: [], B: [{ id: '1', text: 'b' }] })).toEqual(['NOT_ALLOWED columns.1.cards.0']);
    expect(refusal({ A: [], B: [] })).toEqual(['NOT_ALLOWED columns.0.cards']);
    expect(refusal({ A: [], B: [card], C: [card] }, board({ A: [card], B: [], C: [] }))).toEqual([
      'DUPLICATE_KEY columns.2.cards.0.id',
    ]);
  });

  test('without MOVE, removes and upserts a child only if that loses nothing', () => {
    const upserting = boardPatch('allow: [UPSERT, REMOVE]');
    expect(issuesOf(() => upserting.diff(before, after))).toEqual(['DUPLICATE_KEY columns.1.cards.0.id']);
    expect(upserting.diff(board({ A: [card], B: [] }), after)).toEqual(board({ A: [removal], B: [card] }));
  });
});

describe('merge', () => {
  const move = (from, to) => board({ [from]: [removal], [to]: [named] });
  const edit = (column) => board({ [column]: [{ id: '1', text: 'b' }] });

  test('edits a child where it ends, whether the edit came before or after the move', () => {
    const both = board({ A: [removal], B: [{ id: '1', text: 'b' }] });
    expect(moving.merge([move('A', 'B'), edit('B')])).toEqual(both);
    expect(moving.merge([edit('A'), move('A', 'B')])).toEqual(both);
  });

  test('makes one move of two, and a removal of a move and a removal', () => {
    expect(moving.merge([move('A', 'B'), move('B', 'C')])).toEqual(
      board({ A: [removal], B: [], C: [named] }),
    );
    expect(moving.merge([move('A', 'B'), board({ B: [removal] })])).toEqual(board({ A: [removal], B: [] }));
  });

  test('follows a child through lists under REPLACE', () => {
    const inputs = [board({ A: [], B: [{ id: '1', text: 'b' }], C: [] }), board({ B: [], C: [named] })];
    expect(ranked.merge(inputs)).toEqual(board({ A: [], B: [], C: [{ id: '1', text: 'b' }] }));
  });

  test('refuses a move there and back, and never makes a move of a deletion and an upsert', () => {
    const upserting = boardPatch('allow: [UPSERT, REMOVE, MOVE]');
    const dropColumn = { columns: [{ id: 'A', _remove: true }] };
    for (const [patch, inputs] of [
      [moving, [move('A', 'B'), move('B', 'A')]],
      [upserting, [board({ A: [removal] }), edit('B')]],
      [upserting, [dropColumn, edit('B')]],
    ])
      expect(issuesOf(() => patch.merge(inputs))).toEqual([expect.stringMatching(/^MERGE_CONFLICT columns/)]);
  });

  test('with ignoreInvalid, drops a move whole rather than leave its removal', () => {
    const input = { name: 'x', ...board({ A: [removal], B: [named, null] }) };
    expect(moving.merge([input], { ignoreInvalid: true })).toEqual({ name: 'x' });
  });
});
