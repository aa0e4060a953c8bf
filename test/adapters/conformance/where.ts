import { expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { failure } from './fixture.js';

export function where({ store, patches, request, rows, dump, expectNothingPending }) {
  const update = (conditions, input = { title: 'New' }) =>
    patches.Edit.update(conditions, input, { adapter: request().adapter });
  const names = () => rows('select name from board order by id');

  test.each([
    { id: 1 },
    { id: '1' },
    { id: '1', ownerId: 1 },
    { ownerId: '1' },
    { id: 1, owner: '1' },
    { name: 'Plan', low: 0 },
  ])('finds the root by %j, and returns it as stored', async (conditions) => {
    expect(await update(conditions)).toMatchObject({ id: 1, name: 'New', high: 10, secret: 'b1' });
    await expectNothingPending();
    expect(await names()).toEqual(['New', 'Theirs']);
  });

  test('reads null as IS NULL', async () => {
    expect(await issuesOfAsync(update({ id: 1, secret: null }))).toEqual(['NOT_FOUND']);
    await store.sql('update board set secret = null, owner_id = null where id = 1');
    for (const property of ['secret', 'ownerId', 'owner'])
      expect((await update({ [property]: null })).id).toBe(1);
  });

  test("reads the same for another owner's row as for none, and writes nothing", async () => {
    const before = await dump();
    const inputs = [
      { title: 'New' },
      {},
      { ownerId: '9' },
      { lanes: [{ id: '3', cards: [{ topicName: 'new', title: 'E' }] }] },
    ];
    for (const input of inputs) {
      const theirs = await failure(update({ id: '2', ownerId: 1 }, input));
      const none = await failure(update({ id: '9', ownerId: 1 }, input));
      expect(theirs.issues).toMatchObject([{ code: 'NOT_FOUND', path: [] }]);
      expect(JSON.stringify(theirs)).toBe(JSON.stringify(none));
    }
    await expectNothingPending();
    expect(await dump()).toEqual(before);
  });

  test('finds nothing by a value that no row could have, or that reads as a pattern', async () => {
    const keys = [
      'abc',
      '1abc',
      '1.0',
      ' 1',
      '',
      '1 or 1=1',
      '1\0',
      '99999999999999999999',
      1e30,
      1.5,
      true,
      null,
    ];
    const texts = ['P%', 'Pla_', '.*', '/Plan/', "' or ''='", 'Plan\0', 0];
    for (const conditions of [
      ...keys.flatMap((key) => [{ id: key }, { id: 1, ownerId: key }, { id: 1, owner: key }]),
      ...texts.map((name) => ({ id: 1, name })),
    ])
      expect([conditions, await issuesOfAsync(update(conditions))]).toEqual([conditions, ['NOT_FOUND']]);
    expect(await names()).toEqual(['Plan', 'Theirs']);
  });

  test('throws a TypeError for a condition that it would have to drop, or that fits several rows', async () => {
    for (const conditions of [
      {},
      { id: undefined },
      { id: 2, ownerId: undefined },
      { id: [1] },
      { id: { $gt: 1 } },
      { id: { gt: 1 } },
      { id: 1, name: /Plan/ },
      ...['ownerID', 'lanes', 'tags', '$or', 'OR', 'owner.id', 'constructor', '__proto__'].map((name) => ({
        id: 1,
        [name]: 1,
      })),
      { id: 'abc', unknown: 1 },
      { low: 0 },
    ])
      expect([conditions, await failure(update(conditions))]).toEqual([conditions, expect.any(TypeError)]);
    expect(await names()).toEqual(['Plan', 'Theirs']);
  });
}
