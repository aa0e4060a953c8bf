import { describe, expect, test } from 'vitest';
import { meeting, rule } from './boards.js';

export function createMissing({ store, patches, request, newRequest, rows, prepare, send, refusal, tags }) {
  const patch = patches.ByName;
  const made = () => rows('select name from tag where id > 4 order by name');
  const inTodo = (...cards) => ({ lanes: [{ id: '2', cards }] });

  test('makes the tags that are missing, and links those that are not', async () => {
    await send({ addTagNames: ['new', 'chore', 'bug'] }, { patch });
    expect([await tags(), await made()]).toEqual([['bug', 'chore', 'idea', 'new'], ['new']]);
  });

  test('makes one tag for all that name it, to one or to many, new or stored', async () => {
    await send(
      inTodo(
        { id: '1', topicName: 'new' },
        { id: '2', topicName: 'new', addTagNames: ['new'] },
        { title: 'E', topicName: 'new', addTagNames: ['new', 'newer'] },
      ),
    );
    expect(await made()).toEqual(['new', 'newer']);
    expect(await rows('select title, name from card join tag on tag.id = topic_id order by 1')).toEqual([
      'A new',
      'C new',
      'E new',
    ]);
    expect(
      await rows(
        'select title, name from "_CardToTag" join card on card.id = "A" join tag on tag.id = "B" order by 1, 2',
      ),
    ).toEqual(['A chore', 'A new', 'E new', 'E newer']);
  });

  test('leaves no tag of a patch that a rule or the database refuses', async () => {
    newRequest({ constraintIssues: true });
    const validate = { Board: rule(() => false) };
    expect(await refusal({ addTagNames: ['new'] }, { patch, validate })).toEqual(['INVALID_VALUE']);
    expect(await refusal(inTodo({ title: 'Theirs', topicName: 'new', addTagNames: ['newer'] }))).toEqual([
      'DUPLICATE_VALUE lanes.0.cards.0.title',
    ]);
  });

  test.runIf(store.dialect === 'mariadb')(
    "does not try again once a deadlock has ended the caller's transaction",
    async () => {
      const bothHold = meeting(2);
      // The database ends the transaction that has written less.
      const rival = store.request().transaction(async (by) => {
        await (await prepare({ addTagNames: ['new', 'a', 'b', 'c', 'd'] }, { patch, by, id: 2 }))();
        await bothHold();
        await (await prepare({ name: 'Theirs' }, { patch, by }))();
      });
      let loads = 0;
      const ours = store.request().transaction(async (by) => {
        async function Tag(names, options) {
          if (loads++ > 0) await rival;
          return by.adapter.load('Tag', names, options.by);
        }
        await (await prepare({ low: 1 }, { patch, by }))();
        await bothHold();
        await (await prepare({ low: 2, addTagNames: ['new'] }, { patch, by, load: { Tag } }))();
      });
      const outcomes = await Promise.allSettled([ours, rival]);
      expect(outcomes.map(({ status }) => status)).toEqual(['rejected', 'fulfilled']);
      expect([await tags(), await rows('select name, low from board where id = 1')]).toEqual([
        ['bug', 'idea'],
        ['Theirs 0'],
      ]);
      expect(loads).toBe(1);
    },
  );

  describe.each([false, true])('with constraintIssues %s', (constraintIssues) => {
    test('refuses a tag that load withholds as not found', async () => {
      newRequest({ constraintIssues });
      const load = { Tag: () => [] };
      expect(await refusal({ addTagNames: ['new', 'private'] }, { patch, load })).toEqual([
        'NOT_FOUND addTagNames.1',
      ]);
    });

    test('links a tag that another request made after it was looked for', async () => {
      newRequest({ constraintIssues });
      let loads = 0;
      async function Tag(names, { by }) {
        const found = await request().adapter.load('Tag', names, by);
        if (loads++ === 0) await store.sql("insert into tag (name) values ('new')");
        return found;
      }
      await send({ low: 1, addTagNames: ['new', 'mine'] }, { patch, load: { Tag } });
      expect([await tags(), await made(), loads]).toEqual([
        ['bug', 'idea', 'mine', 'new'],
        ['mine', 'new'],
        2,
      ]);
      expect(await rows('select low from board where id = 1')).toEqual(['1']);
    });

    /** Both boards get the tags at once, after both requests have found them missing. */
    async function race(mayLoad) {
      const meet = meeting(2);
      const calls = [
        ['x', 'y'],
        ['y', 'x'],
      ].map(async (addTagNames, index) => {
        const by = store.request({ constraintIssues });
        async function Tag(names, options) {
          const found = await by.adapter.load('Tag', names, options.by);
          await meet();
          return mayLoad ? found : [];
        }
        return (await prepare({ addTagNames }, { patch, by, id: index + 1, load: { Tag } }))();
      });
      return (await Promise.allSettled(calls)).flatMap(({ reason }) => reason ?? []);
    }

    test.runIf(store.isServer)('lets two requests that make the same tags both succeed', async () => {
      expect(await race(true)).toEqual([]);
      expect([await made(), await tags('Board', 1), await tags('Board', 2)]).toEqual([
        ['x', 'y'],
        ['bug', 'idea', 'x', 'y'],
        ['bug', 'x', 'y'],
      ]);
    });

    test.runIf(store.isServer)(
      'refuses the later of them as not found, if its load withholds the tags',
      async () => {
        expect(await race(false)).toMatchObject([{ issues: [{ code: 'NOT_FOUND' }] }]);
        expect(await made()).toEqual(['x', 'y']);
      },
    );
  });
}
