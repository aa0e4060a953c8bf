import { expect, test } from 'vitest';
import { gone, named } from './boards.js';

export function positions({ store, patches, rows, send, layout, watchCards }) {
  const arrange = (cards) => send({ lanes: [{ id: '2', cards }, { id: '1' }] }, { patch: patches.Arrange });

  test('puts new children last, and writes no other', async () => {
    const written = await watchCards();
    await send({ lanes: [{ id: '2', cards: [{ title: 'E' }, gone(3)] }] });
    expect(await layout()).toEqual(['Todo: A(A1(A11)) C E', 'Doing: D']);
    expect((await written()).filter((id) => id <= 7)).toEqual([]);
  });

  test('numbers the children of a new parent', async () => {
    const cards = [{ title: 'F', subcards: [{ title: 'F2' }, { title: 'F1' }] }, { title: 'E' }];
    await send({ lanes: [{ title: 'Done', cards }] });
    expect((await layout()).at(-1)).toBe('Done: F(F2 F1) E');
    expect(await rows("select position from lane where title = 'Done'")).toEqual(['2']);
  });

  test('under REPLACE stores the order given, and writes only the rows whose number changes', async () => {
    const written = await watchCards();
    await arrange(named(2, 1, 3));
    expect([await layout(), await written()]).toEqual([
      ['Todo: A(A1(A11)) C B', 'Doing: D'],
      [1, 3],
    ]);
  });

  test('writes nothing for the order that is stored, which is not that of the keys', async () => {
    const written = await watchCards();
    await arrange(named(2, 3, 1));
    expect(await written()).toEqual([]);
  });

  test('reorders, makes and removes at two levels at once', async () => {
    const lanes = [
      { id: '1' },
      { title: 'Done' },
      { id: '2', cards: [{ id: '1' }, { title: 'E' }, { id: '3' }] },
    ];
    await send({ lanes }, { patch: patches.Arrange });
    expect(await layout()).toEqual(['Doing: D', 'Done:', 'Todo: C E B']);
    expect(await rows("select title from card where title like 'A%'")).toEqual([]);
  });

  test.runIf(store.dialect === 'postgres')(
    'swaps under a deferred unique constraint on parent and position',
    async () => {
      await store.sql('alter table card add unique (lane_id, position) deferrable initially deferred');
      await arrange(named(1, 3, 2));
      expect(await layout()).toEqual(['Todo: C B A(A1(A11))', 'Doing: D']);
    },
  );
}
