import { expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { gone, named } from './boards.js';

const todo = (...cards) => ({ id: '2', cards });
const doing = (...cards) => ({ id: '1', cards });
const under = (id, ...subcards) => ({ id: String(id), subcards });
const [A, A1] = named(2, 5);
// An input does not say which list of a removed parent a card is in, so `save` needs them loaded.
const relations = ['lanes.cards.subcards.subcards'];

export function moves(given) {
  const { store, patches, newRequest, rows, dump, prepare, send, refusal, held, layout, tags } = given;

  test.each([
    ['to another lane', [todo(gone(2)), doing(A)], ['Todo: B C', 'Doing: D A(A1(A11))']],
    ['to a lane that is named first', [doing(A), todo(gone(2))], ['Todo: B C', 'Doing: D A(A1(A11))']],
    [
      'into a new lane',
      [todo(gone(2)), { title: 'Done', cards: [A] }],
      ['Todo: B C', 'Doing: D', 'Done: A(A1(A11))'],
    ],
    ['below a card', [todo(gone(2)), doing(under(4, A))], ['Todo: B C', 'Doing: D(A(A1(A11)))']],
    [
      'below a new card',
      [todo(gone(2), { title: 'E', subcards: [A] })],
      ['Todo: B C E(A(A1(A11)))', 'Doing: D'],
    ],
    [
      'from below a card to a lane',
      [todo(under(2, gone(5))), doing(A1)],
      ['Todo: A B C', 'Doing: D A1(A11)'],
    ],
    [
      'in exchange for another',
      [todo(gone(2), ...named(4)), doing(gone(4), A)],
      ['Todo: B C D', 'Doing: A(A1(A11))'],
    ],
    ['out of a lane that is deleted', [gone(2), doing(A)], ['Doing: D A(A1(A11))']],
    [
      'out of a deleted lane into a new one',
      [gone(2), { title: 'Done', cards: [A] }],
      ['Doing: D', 'Done: A(A1(A11))'],
    ],
    [
      'below its own child, which takes its place',
      [todo(gone(2), under(5, under(2, gone(5))))],
      ['Todo: B C A1(A11 A)', 'Doing: D'],
    ],
  ])('a card goes %s, with its key, columns, links and children', async (_, lanes, expected) => {
    await send({ lanes }, { relations });
    expect(await layout()).toEqual(expected);
    expect(await rows("select id, secret, topic_id from card where title like 'A%' order by id")).toEqual([
      '2 s2 1',
      '5 s5 null',
      '6 s6 null',
    ]);
    expect(await tags('Card', 2)).toEqual(['chore']);
    expect(await rows('select id from card where (lane_id is null) = (parent_id is null)')).toEqual([]);
  });

  test('a card leaves one that is deleted, whose other children go', async () => {
    await store.sql("insert into card (parent_id, position, title) values (2, 1, 'A2')");
    await send({ lanes: [todo(gone(2)), doing(A1)] }, { relations });
    expect(await layout()).toEqual(['Todo: B C', 'Doing: D A1(A11)']);
    expect(await rows("select id from card where title like 'A%' order by id")).toEqual(['5', '6']);
  });

  test('under REPLACE a card goes to the place given', async () => {
    await send({ lanes: [todo(...named(3, 1)), doing(...named(2, 4))] }, { patch: patches.Arrange });
    expect(await layout()).toEqual(['Todo: B C', 'Doing: A(A1(A11)) D']);
  });

  test('a card is edited on the way, and both lists and its foreign key are right afterwards', async () => {
    const board = await send({
      lanes: [todo(gone(2)), doing({ ...A, title: 'Z', subcards: [{ title: 'Z2' }] })],
    });
    expect(await layout()).toEqual(['Todo: B C', 'Doing: D Z(A1(A11) Z2)']);
    const cardsOf = (lane) => held(lane, 'cards').map(({ title, laneId }) => `${lane.id} ${title} ${laneId}`);
    expect(held(board, 'lanes').flatMap(cardsOf).sort()).toEqual(['1 D 1', '1 Z 1', '2 B 2', '2 C 2']);
  });

  test('a child goes from one many-to-many list to another, and keeps its other links', async () => {
    const input = { tags: [gone(1)], lanes: [todo({ ...A, tags: named(1) })] };
    await send(input, { patch: patches.MoveTags });
    expect([await tags(), await tags('Card', 2), await tags('Board', 2)]).toEqual([
      ['idea'],
      ['bug', 'chore'],
      ['bug'],
    ]);
  });

  test("no card comes from another's board, or goes below itself", async () => {
    expect(await refusal({ lanes: [doing(...named(7))] })).toEqual(['NOT_FOUND lanes.0.cards.0.id']);
    expect(await refusal({ lanes: [todo({ ...gone(2), subcards: [under(5, A)] })] })).toEqual([
      'INVALID_VALUE lanes.0.cards.0.subcards.0.subcards.0',
    ]);
  });

  test('a move is undone when the database refuses the patch', async () => {
    newRequest({ constraintIssues: true });
    expect(await refusal({ lanes: [todo(gone(2)), doing(A, { title: 'Theirs' })] })).toEqual([
      'DUPLICATE_VALUE lanes.1.cards.1.title',
    ]);
  });

  test('a card that another writer has taken away stays there', async () => {
    const storing = await prepare({ lanes: [todo(gone(2)), doing(A)] });
    await store.sql('update card set lane_id = 3 where id = 2');
    const before = await dump();
    expect((await issuesOfAsync(storing())).at(-1)).toMatch(/^NOT_FOUND lanes\.\d\.cards\.0\.id$/);
    expect(await dump()).toEqual(before);
  });

  test('without MOVE, a removal and an upsert of one key are refused where they would lose a column', async () => {
    const input = { lanes: [todo(gone(1)), doing({ id: '1', title: 'C' })] };
    expect(await refusal(input, { patch: patches.Upsert })).toEqual(['DUPLICATE_KEY lanes.1.cards.0.id']);
  });

  test('one row is not edited as two objects', async () => {
    await store.sql('insert into "_BoardToTag" values (1, 3)');
    const input = {
      tags: [{ id: '3', name: 'one' }],
      lanes: [todo({ ...A, tags: [{ id: '3', name: 'two' }] })],
    };
    expect(await refusal(input, { patch: patches.MoveTags })).toEqual([
      expect.stringMatching(/^DUPLICATE_KEY .*tags\.0/),
    ]);
  });
}
