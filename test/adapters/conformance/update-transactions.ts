import { setTimeout } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { gone, rule } from './boards.js';
import { failure } from './fixture.js';

const duplicate = {
  title: 'New',
  addTagIds: ['3'],
  lanes: [{ id: '2', cards: [gone(3), { title: 'Theirs' }] }],
};

export function updateTransactions(given) {
  const { store, patches, request, newRequest, rows, dump, send, refusal, held, layout, tags } = given;
  const update = ({ adapter }, input, options?) =>
    patches.Edit.update({ id: 1 }, input, { adapter, ...options });

  test("joins the caller's transaction, and goes when that is rolled back", async () => {
    const before = await dump();
    const work = request().transaction(async (inner) => {
      await update(inner, { title: 'Inside', lanes: [{ title: 'Done' }] });
      const board = await inner.loadBoard(1, ['lanes']);
      expect([board.name, held(board, 'lanes').length]).toEqual(['Inside', 3]);
      throw new Error('Changed my mind.');
    });
    await expect(work).rejects.toThrow('Changed my mind.');
    expect(await dump()).toEqual(before);
  });

  test("leaves a caller's transaction usable, with nothing of a failed patch", async () => {
    newRequest({ constraintIssues: true });
    await request().transaction(async (inner) => {
      await update(inner, { low: 1 });
      expect(await issuesOfAsync(update(inner, duplicate))).toEqual([
        'DUPLICATE_VALUE lanes.0.cards.1.title',
      ]);
      await update(inner, { high: 9 });
    });
    expect(await rows('select name, low, high from board where id = 1')).toEqual(['Plan 1 9']);
    expect([await layout(), await tags()]).toEqual([
      ['Todo: A(A1(A11)) B C', 'Doing: D'],
      ['bug', 'idea'],
    ]);
  });

  test('of two at once in one transaction, one fails alone', async () => {
    await request().transaction(async (inner) => {
      const outcomes = await Promise.all(
        [duplicate, { low: 1 }].map((input) => failure(update(inner, input))),
      );
      expect(outcomes).toEqual([expect.any(Error), 'saved']);
    });
    expect(await rows('select name, low from board where id = 1')).toEqual(['Plan 1']);
  });

  test("throws the ORM's error by default, and changes no entity that the caller holds", async () => {
    const board = await request().loadBoard(1, ['tags', 'lanes.cards']);
    const before = await dump();
    const error = await failure(update(request(), duplicate));
    expect([error instanceof Error, error.issues]).toEqual([true, undefined]);
    await given.expectNothingPending();
    const cards = held(board, 'lanes').flatMap((lane) => held(lane, 'cards'));
    expect([board.name, held(board, 'tags').length, cards.length, await dump()]).toEqual([
      'Plan',
      2,
      4,
      before,
    ]);
  });

  test.runIf(store.dialect === 'postgres')('reports a constraint that fails at the commit', async () => {
    await store.sql('alter table board add unique (name) deferrable initially deferred');
    newRequest({ constraintIssues: true });
    const board = await request().loadBoard(1, []);
    expect(await refusal({ title: 'Theirs', low: 1 })).toEqual(['DUPLICATE_VALUE title']);
    expect(board).toMatchObject({ name: 'Plan', low: 0 });
  });

  describe('concurrent updates', () => {
    const atOnce = (inputs, options?) =>
      Promise.all(inputs.map((input) => failure(update(store.request(), input, options))));
    // The wait lets a second update read the row, if nothing holds it back.
    const slowly = (holds) => ({ Board: rule((board) => setTimeout(30, holds(board))) });

    test('cannot together break a rule over two fields', async () => {
      const outcomes = await atOnce([{ low: 7 }, { high: 3 }], {
        validate: slowly(({ low, high }) => low <= high),
      });
      expect(outcomes.map((outcome) => outcome.issues?.[0].code ?? outcome).sort()).toEqual([
        'INVALID_VALUE',
        'saved',
      ]);
      expect(await rows('select low, high from board where id = 1')).toEqual([
        expect.toBeOneOf(['7 10', '0 3']),
      ]);
    });

    test('cannot together break a rule over a list', async () => {
      await atOnce([{ addTagIds: ['3'] }, { addTagIds: ['4'] }], {
        validate: slowly(({ tags }) => tags.length <= 3),
      });
      expect(await tags()).toHaveLength(3);
    });

    test('give each new child a position of its own', async () => {
      const inputs = [...'EFGH'].map((title) => ({ lanes: [{ id: '1', cards: [{ title }] }] }));
      expect(await atOnce(inputs)).toEqual(Array(4).fill('saved'));
      expect(await rows('select position from card where lane_id = 1 order by 1')).toEqual([...'01234']);
    });

    test.runIf(store.isServer)("are seen from a caller's transaction that has read before", async () => {
      await store.request().transaction(async (inner) => {
        await inner.loadBoard(1, ['lanes.cards']);
        await send({ lanes: [{ id: '1', cards: [{ title: 'E' }] }] });
        await update(inner, { lanes: [{ id: '1', cards: [{ title: 'F' }] }] });
      });
      expect(await rows('select position, title from card where lane_id = 1 order by 1')).toEqual([
        '0 D',
        '1 E',
        '2 F',
      ]);
    });
  });
}
