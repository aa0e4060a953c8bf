import { transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../support/refusals.js';

const boardPatch = (cards = 'allow: [CREATE, UPDATE, REMOVE]') =>
  transform(`
    type Board { id: ID!  name: String  lanes: [Lane!]!  tags: [Tag!]! }
    type Lane { id: ID!  title: String  cards: [Card!]! }
    type Card { id: ID!  text: String }
    type Tag { id: ID!  name: String! }
    input P @patch(of: "Board", pick: ["name", "lanes"], children: [{ of: "Lane", allow: [UPDATE, REMOVE] }, { of: "Card" ${cards} }]) {
      tagIds: [ID!] @writes(field: "tags")
      addTagIds: [ID!] @writes(field: "tags", op: ADD)
      removeTagIds: [ID!] @writes(field: "tags", op: REMOVE)
      removeTagNames: [String!] @writes(field: "tags", op: REMOVE, by: "name")
    }`).patches.P;
const P = boardPatch();

const tag = (id) => ({ id, name: `#${id}` });
const cards = (ids) => [...ids].map((id, rank) => ({ id, rank, text: null }));
const LISTS = {
  'b.lanes': [...'xyz'].map((id) => ({ id, title: null })),
  'b.tags': [...'12'].map(tag),
  'x.cards': cards('abc'),
  'y.cards': cards('de'),
  'z.cards': cards('f'),
};

/** An adapter over `LISTS`. It logs its calls, a fetch as `parents.property keys`. */
function memory() {
  const [log, saved] = [[], []];
  const inner = {
    describe: (_, property) => (['lanes', 'cards', 'tags'].includes(property) ? 'relation' : 'column'),
    load: async (_, ids) => ids.map(tag),
    async find(type, where) {
      log.push(`find ${type}`);
      const boards = [...'bc'].map((id) => ({ id, name: 'Plan' }));
      return boards.filter((board) => Object.entries(where).every(([name, value]) => board[name] === value));
    },
    async fetch(parents, property, only) {
      log.push(`${parents.map(({ entity }) => entity.id)}.${property} ${only?.values ?? 'all'}`);
      const isNamed = (child) => only.values.some(([value]) => child[only.properties[0]] === value);
      const lists = parents.map(({ entity }) => structuredClone(LISTS[`${entity.id}.${property}`]));
      if (only) return lists.map((list) => list.filter(isNamed));
      for (const [index, { entity }] of parents.entries()) entity[property] = lists[index];
    },
    async save(row) {
      log.push('save');
      saved.push(row);
    },
  };
  async function transaction(run) {
    log.push('begin');
    const root = await run(inner);
    log.push('commit');
    return root;
  }
  const outside = () => Promise.reject(new Error('Called outside the transaction.'));
  return { log, saved, adapter: { ...inner, transaction, find: outside, fetch: outside, save: outside } };
}

const inLanes = (x, y?) => ({ lanes: [{ id: 'x', cards: x }, ...(y ? [{ id: 'y', cards: y }] : [])] });
const edit = (id) => ({ id, text: 'New' });
const anything = { '~standard': { validate: () => ({}) } };

describe('what update fetches', () => {
  async function fetched(patch, input, options?) {
    const { adapter, log } = memory();
    await patch.update({ id: 'b' }, input, { adapter, ...options });
    expect([...log.splice(0, 2), ...log.splice(-2)]).toEqual(['begin', 'find Board', 'save', 'commit']);
    return log;
  }

  test('is nothing for scalars', async () => {
    expect(await fetched(P, { name: 'New' })).toEqual([]);
  });

  test('under MERGE is the children that are named, in one call per level', async () => {
    const input = inLanes([edit('a'), { id: 'b', _remove: true }], [edit('e'), { text: 'Made' }]);
    expect(await fetched(P, input)).toEqual(['b.lanes x,y', 'x,y.cards a,b,e']);
  });

  test('is no child where all are new', async () => {
    expect(await fetched(P, inLanes([{ text: 'Made' }]))).toEqual(['b.lanes x']);
  });

  test('is the links that ADD and REMOVE name, and all for a SET', async () => {
    expect(await fetched(P, { addTagIds: ['1', '3'], removeTagNames: ['#2'] })).toEqual([
      'b.tags 1,3',
      'b.tags #2',
    ]);
    expect(await fetched(P, { addTagIds: ['3'], removeTagIds: ['2'] })).toEqual(['b.tags 3,2']);
    expect(await fetched(P, { tagIds: ['1'], addTagIds: ['3'] })).toEqual(['b.tags all']);
  });

  test.each(['mode: REPLACE, allow: [UPDATE, REMOVE]', 'position: "rank"'])(
    'under %s is that one list whole',
    async (config) => {
      expect(await fetched(boardPatch(config), inLanes([edit('a')]))).toEqual(['b.lanes x', 'x.cards all']);
    },
  );

  test('with encodeKey is whole lists, but for links by name', async () => {
    const input = { lanes: [{ id: 'X', cards: [edit('A')] }], removeTagNames: ['#2'] };
    expect((await fetched(P, input, { encodeKey: (key) => key.toUpperCase() })).sort()).toEqual([
      'b.lanes all',
      'b.tags #2',
      'x.cards all',
    ]);
  });

  test("with validate is every list of the validated object, and none of its holder's", async () => {
    const input = { lanes: [{ id: 'x', title: 'New' }] };
    expect(await fetched(P, input, { validate: { Lane: anything } })).toEqual(['b.lanes x', 'x.cards all']);
    expect((await fetched(P, { name: 'New' }, { validate: { Board: anything } })).sort()).toEqual([
      'b.lanes all',
      'b.tags all',
    ]);
    expect(await fetched(P, inLanes([edit('a')]), { validate: { Card: anything } })).toEqual([
      'b.lanes x',
      'x.cards a',
    ]);
  });

  test('for a MOVE is the child that moves, also out of a removed parent', async () => {
    const moving = boardPatch('allow: [MOVE]');
    expect(await fetched(moving, inLanes([{ id: 'a', _remove: true }], [{ id: 'a' }]))).toEqual([
      'b.lanes x,y',
      'x,y.cards a,a',
    ]);
    const input = {
      lanes: [
        { id: 'x', _remove: true },
        { id: 'y', cards: [{ id: 'a' }] },
      ],
    };
    expect(await fetched(moving, input)).toEqual(['b.lanes x,y', 'y.cards a', 'x.cards all']);
  });
});

describe('update', () => {
  test('keeps a partly read list off the entity, and tells the adapter so', async () => {
    const { adapter, saved } = memory();
    const board = await P.update({ id: 'b' }, { name: 'New', addTagIds: ['1', '3'] }, { adapter });
    expect(board).toStrictEqual({ id: 'b', name: 'New' });
    expect(saved[0].relations).toEqual([
      { property: 'tags', value: undefined, isPartial: true, rows: [], link: [tag('3')], unlink: [] },
    ]);
  });

  test('runs load before the transaction, and the hooks inside it', async () => {
    const { adapter, log } = memory();
    const note = (name, result) => () => log.push(name) && result;
    const hooks = { load: { Tag: note('load', [tag('3')]) }, authorize: note('authorize', true) };
    await P.update({ id: 'b' }, { addTagIds: ['3'] }, { adapter, ...hooks });
    expect(log).toEqual(['load', 'begin', 'find Board', 'b.tags 3', 'authorize', 'save', 'commit']);
  });

  test('returns the root, and saves nothing, for a patch that changes nothing', async () => {
    const { adapter, saved } = memory();
    expect([await P.update({ id: 'b' }, { name: 'Plan' }, { adapter }), saved]).toEqual([
      { id: 'b', name: 'Plan' },
      [],
    ]);
  });

  test('refuses a faulty input before it looks for the root', async () => {
    const { adapter, log } = memory();
    expect(await issuesOfAsync(P.update({ id: 'none' }, { lanes: null }, { adapter }))).toEqual([
      'NULL_NOT_ALLOWED lanes',
    ]);
    expect(log).toEqual([]);
    expect(await issuesOfAsync(P.update({ id: 'none' }, {}, { adapter }))).toEqual(['NOT_FOUND']);
  });

  const notAnObject = 'update takes a plain object of conditions first, such as { id }.';
  const notOneValue =
    'where.id must be one value to compare with, such as a key. Lists, operators and entities are not taken.';
  test.each([
    ...[{}, undefined, null, 'b', [{ id: 'b' }], new Map()].map((where) => [where, notAnObject]),
    [{ id: 'b', ownerId: undefined }, 'where.ownerId is undefined. Give a value, or null for IS NULL.'],
    [{ id: 'b', [Symbol('or')]: 1 }, 'where takes property names, and no symbols.'],
    ...[['b'], { $ne: null }, {}, /b/, () => 'b', Number.NaN, new Date('')].map((id) => [
      { id },
      notOneValue,
    ]),
  ])('throws a TypeError for the where %o, and asks the store nothing', async (where, message) => {
    const { adapter, log } = memory();
    await expect(P.update(where, {}, { adapter })).rejects.toStrictEqual(new TypeError(message));
    expect(log).toEqual([]);
  });

  test('throws a TypeError where several rows fit', async () => {
    await expect(P.update({ name: 'Plan' }, {}, { adapter: memory().adapter })).rejects.toStrictEqual(
      new TypeError('update found several of Board. Give where a key, or a unique property.'),
    );
  });

  test('says which methods an adapter lacks', async () => {
    const adapter = { ...memory().adapter, transaction: undefined, fetch: undefined };
    await expect(P.update({ id: 'b' }, {}, { adapter })).rejects.toStrictEqual(
      new TypeError(
        'update needs an adapter with transaction, fetch, which this one lacks. Load the entity, and use save.',
      ),
    );
    await expect(P.update({ id: 'b' }, {})).rejects.toStrictEqual(
      new TypeError('P needs an adapter to update. Pass { adapter }.'),
    );
  });
});
