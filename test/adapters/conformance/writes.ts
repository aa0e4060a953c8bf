import { expect, test } from 'vitest';
import { gone, rule } from './boards.js';

export function renamedFields({ store, patches, request, rows, writes, prepare, send, refusal, tags }) {
  test('a renamed field writes its column, and an ID its link', async () => {
    const board = await send({ title: 'New', ownerId: '2', tagIds: ['2', '3'] });
    expect(await rows('select name, owner_id from board order by id')).toEqual(['New 2', 'Theirs 2']);
    expect([board.name, board.ownerId, await tags()]).toEqual(['New', 2, ['chore', 'idea']]);
    await send({ ownerId: null });
    expect(await rows('select owner_id from board where id = 1')).toEqual(['null']);
  });

  test('issues have the name that the client sent', async () => {
    expect((await refusal({ ownerId: '9', addTagIds: ['3', 'x'] })).sort()).toEqual([
      'NOT_FOUND addTagIds.1',
      'NOT_FOUND ownerId',
    ]);
  });

  test('ADD and REMOVE spare the other links, and delete no tag', async () => {
    await send({ addTagIds: ['3'], removeTagIds: ['1'] });
    expect([await tags(), await tags('Board', 2)]).toEqual([['chore', 'idea'], ['bug']]);
    expect(await rows('select count(*) from tag')).toEqual(['4']);
  });

  test('ADD and REMOVE apply after a SET', async () => {
    await send({ tagIds: ['2', '3'], addTagIds: ['4'], removeTagIds: ['2'] });
    expect(await tags()).toEqual(['chore', 'private']);
  });

  test('adding what is there, or removing what is not, writes nothing', async () => {
    const storing = await prepare({ addTagIds: ['1'], removeTagIds: ['3', '99', 'abc'] });
    store.log.length = 0;
    await storing();
    expect(writes()).toEqual([]);
  });

  test('concurrent ADDs all survive, also of one tag', async () => {
    const calls = [];
    for (const id of ['3', '4', '3']) calls.push(await prepare({ addTagIds: [id] }, { by: store.request() }));
    if (store.isServer) await Promise.all(calls.map((call) => call()));
    else for (const call of calls) await call();
    expect(await tags()).toEqual(['bug', 'chore', 'idea', 'private']);
  });

  test('by links and unlinks by a unique name', async () => {
    const patch = patches.ByName;
    await send({ tagNames: ['idea', 'chore'] }, { patch });
    expect(await tags()).toEqual(['chore', 'idea']);
    await send({ removeTagNames: ['idea', 'unknown'] }, { patch });
    expect(await tags()).toEqual(['chore']);
  });

  test('by takes a name as text, and never as a key or a pattern', async () => {
    const tagNames = ['1', 'b%', "bug' or '1'='1", 'a\0'];
    expect(await refusal({ tagNames }, { patch: patches.ByName })).toEqual(
      tagNames.map((_, index) => `NOT_FOUND tagNames.${index}`),
    );
  });

  test('set writes a column that no input carries, wins over the input, and is seen by validate', async () => {
    const validate = { Board: rule(({ low }) => low === 3) };
    const board = await send({ low: 1, high: 7 }, { set: { secret: 'hash', low: 3 }, validate });
    expect(await rows('select low, high, secret from board order by id')).toEqual(['3 7 hash', '0 10 b2']);
    expect(board.secret).toBe('hash');
  });

  test('set writes a to-one relation, with an input that has none', async () => {
    const [owner] = await request().adapter.load('Person', ['2'], 'id');
    await send({}, { patch: patches.ByName, set: { owner } });
    expect(await rows('select owner_id from board where id = 1')).toEqual(['2']);
    await send({}, { patch: patches.ByName, set: { owner: null } });
    expect(await rows('select owner_id from board where id = 1')).toEqual(['null']);
  });

  test("set on a foreign key wins over the input's link, where the key can be written", async () => {
    const sending = send({ ownerId: '2' }, { set: { ownerId: 1 } });
    if (request().adapter.columnsOf) await sending;
    else await expect(sending).rejects.toThrow('The option "set" cannot write "Board.ownerId"');
    expect(await rows('select owner_id from board where id = 1')).toEqual(['1']);
    await expect(send({}, { set: { owner: '2' } })).rejects.toThrow(
      'give it an entity, or set its foreign key',
    );
  });

  test('set is not stored when the patch is refused', async () => {
    expect(await refusal({ lanes: [gone(3)] }, { set: { secret: 'hash' } })).toEqual([
      'NOT_FOUND lanes.0.id',
    ]);
  });
}
