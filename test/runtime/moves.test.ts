import { NotLoadedFieldError, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf } from '../support/refusals.js';
import { summary } from './household.js';

const boardPatch = (config) =>
  transform(`
    type Board { id: ID!  columns: [Column!]! }
    type Column { id: ID!  cards: [Card!]! }
    type Card { id: ID!  v: Int  text: String }
    input P @patch(of: "Board", children: [{ of: "Column", allow: [CREATE, UPDATE, REMOVE] }, { of: "Card", position: "rank" ${config} }])`)
    .patches.P;
const card = (id, rank) => ({ id, rank, text: null, secret: id });
// The first column is loaded out of its order.
const board = () => ({
  columns: [
    { id: 'x', cards: [card('c', 5), card('a', 1), card('b', 2)] },
    { id: 'y', cards: [card('d', 0)] },
  ],
});
const ranks = ({ columns }) =>
  columns.map(({ cards }) => cards.map(({ id = 'new', rank }) => `${id}${rank}`).join(' '));
const inColumns = (x, y?) => ({ columns: [{ id: 'x', cards: x }, ...(y ? [{ id: 'y', cards: y }] : [])] });
const ids = (text) => [...text].map((id) => (id === '+' ? {} : { id }));

describe('position', () => {
  const [merging, replacing] = [
    boardPatch('allow: [CREATE, UPDATE, REMOVE]'),
    boardPatch('mode: REPLACE, allow: [CREATE, REMOVE]'),
  ];

  test('puts new children last, and leaves the others their numbers', () => {
    const input = inColumns([{}, { id: 'a', _remove: true }, {}]);
    expect(ranks(merging.applyToCopy(deepFreeze(board()), input))).toEqual(['b2 c5 new6 new7', 'd0']);
    expect(ranks(merging.create({ columns: [{ cards: ids('++') }] }))).toEqual(['new0 new1']);
    expect(
      ranks(
        merging.applyToCopy(
          { columns: [{ id: 'x', cards: [card('a', null), card('b', 3)] }] },
          inColumns([{}]),
        ),
      ),
    ).toEqual(['b3 a4 new5']);
  });

  test.each([
    ['bac', 'b1 a2 c5'],
    ['cab', 'c1 a2 b5'],
    ['ab+c', 'a1 b2 new3 c5'],
    ['a+bc', 'a1 new2 b5 c6'],
    ['ac', 'a1 c5'],
  ])('under REPLACE stores the order %s as %s, with no need of UPDATE', (order, stored) => {
    expect(ranks(replacing.applyToCopy(deepFreeze(board()), inColumns(ids(order))))[0]).toBe(stored);
  });

  test('is read from the numbers, however the list was loaded', () => {
    expect(replacing.apply(deepFreeze(board()), inColumns(ids('abc')))).toEqual([]);
    expect(summary(replacing.plan(board(), inColumns(ids('cab'))))).toEqual([
      'reorder Column columns.0.cards',
    ]);
  });

  test('must be loaded to be stored', () => {
    const entity = { columns: [{ id: 'x', cards: [{ id: 'a' }] }] };
    expect(merging.apply(entity, inColumns([{ id: 'a', text: 'x' }]))).toHaveLength(1);
    expect(() => merging.apply(entity, inColumns([{}]))).toThrow(NotLoadedFieldError);
  });
});

describe('MOVE', () => {
  const moving = boardPatch('allow: [MOVE, UPDATE]');
  const gone = (id) => [{ id, _remove: true }];

  test('takes the child whole to the list that names it, whichever comes first', () => {
    for (const [input, expected, path] of [
      [inColumns(gone('a'), ids('a')), ['b2 c5', 'd0 a1'], 1],
      [inColumns(ids('d'), gone('d')), ['a1 b2 c5 d6', ''], 0],
    ]) {
      const entity = board();
      const [child, after, before] = [
        path ? entity.columns[0].cards[1] : entity.columns[1].cards[0],
        entity.columns[path],
        entity.columns[1 - path],
      ];
      expect(moving.apply(entity, input)).toEqual([
        { op: 'move', path: ['columns', path, 'cards', 0], type: 'Card', target: child, before, after },
      ]);
      expect(ranks(entity)).toEqual(expected);
      expect(after.cards.at(-1)).toBe(child);
    }
  });

  test('under REPLACE takes what one list leaves out to its place in another', () => {
    const replacing = boardPatch('mode: REPLACE, allow: [MOVE]');
    expect(ranks(replacing.applyToCopy(deepFreeze(board()), inColumns(ids('ac'), ids('bd'))))).toEqual([
      'a1 c5',
      'b0 d1',
    ]);
    expect(issuesOf(() => replacing.apply(board(), inColumns(ids('a'), ids('bd'))))).toEqual([
      'NOT_ALLOWED columns.0.cards',
    ]);
  });

  test('makes edits on the way changes of their own, which need UPDATE', () => {
    const input = inColumns(gone('a'), [{ id: 'a', text: 'New' }]);
    expect(summary(moving.plan(board(), input))).toEqual([
      'move Card columns.1.cards.0',
      'set Card columns.1.cards.0.text',
    ]);
    expect(issuesOf(() => boardPatch('allow: [MOVE]').apply(board(), input))).toEqual([
      'NOT_ALLOWED columns.1.cards.0',
    ]);
  });

  test('needs both halves, and one receiver', () => {
    expect(issuesOf(() => moving.apply(board(), inColumns(gone('a'))))).toEqual([
      'NOT_ALLOWED columns.0.cards.0',
    ]);
    expect(issuesOf(() => moving.apply(board(), inColumns([], ids('a'))))).toEqual([
      'NOT_FOUND columns.1.cards.0.id',
    ]);
    const twice = { columns: [...inColumns(gone('a'), ids('a')).columns, { cards: ids('a') }] };
    expect(issuesOf(() => moving.apply(board(), twice))).toEqual(['DUPLICATE_KEY columns.2.cards.0.id']);
  });

  test('goes into a new parent, and out of one that is removed', () => {
    const entity = board();
    const old = entity.columns[0];
    const input = { columns: [{ cards: ids('ca') }, ...gone('x')] };
    expect(moving.relations(input)).toEqual(['columns', 'columns.cards']);
    const changes = moving.apply(entity, input);
    expect(ranks({ columns: [...entity.columns, old] })).toEqual(['d0', 'c0 a1', 'b2']);
    expect(changes.map(({ op }) => op)).toEqual(['create', 'move', 'move', 'remove']);
  });

  test('leaves UPSERT to make what nothing left', () => {
    const changes = boardPatch('allow: [MOVE, UPSERT]').plan(board(), inColumns(gone('a'), ids('za')));
    expect(summary(changes).sort()).toEqual(['create Card columns.1.cards.0', 'move Card columns.1.cards.1']);
  });

  test('compares and raises the version', () => {
    const versioned = boardPatch('allow: [MOVE], version: "v"');
    const entity = () => ({
      columns: [
        { id: 'x', cards: [{ ...card('a', 0), v: 3 }] },
        { id: 'y', cards: [] },
      ],
    });
    const input = (v) => inColumns([{ id: 'a', v, _remove: true }], ids('a'));
    expect(versioned.applyToCopy(entity(), input(3)).columns[1].cards[0].v).toBe(4);
    expect(issuesOf(() => versioned.apply(entity(), input(2)))).toEqual([
      'VERSION_CONFLICT columns.0.cards.0.v',
    ]);
  });
});

describe('MOVE in a tree', () => {
  const { P } = transform(
    'type Node { id: ID!  nodes: [Node!]! } input P @patch(of: "Node", children: [{ of: "Node", allow: [MOVE, UPDATE, REMOVE] }])',
  ).patches;
  const node = (id, ...nodes) => ({ id, nodes });
  const gone = (id, ...nodes) => ({ id, _remove: true, nodes });
  const tree = deepFreeze(node('r', node('a', node('b', node('c'))), node('d')));

  test('frees the children of one that moves', () => {
    const input = { nodes: [node('b'), node('d', node('a', gone('b'))), gone('a')] };
    expect(P.applyToCopy(tree, input)).toEqual(node('r', node('d', node('a')), node('b', node('c'))));
  });

  test('turns a parent and its child around', () => {
    const input = { nodes: [gone('a'), node('b', node('a', gone('b')))] };
    expect(P.applyToCopy(tree, input)).toEqual(node('r', node('d'), node('b', node('c'), node('a'))));
  });

  test.each([
    [[gone('a', node('b', node('a')))], 'nodes.0.nodes.0.nodes.0'],
    [[gone('a'), node('d', node('a', node('b', node('a'))))], 'nodes.1.nodes.0.nodes.0.nodes.0'],
    [[node('a', node('r'))], 'nodes.0.nodes.0'],
  ])('refuses a move below itself: %#', (nodes, path) => {
    expect(issuesOf(() => P.apply(tree, { nodes }))).toEqual([`INVALID_VALUE ${path}`]);
  });
});
