import DataLoader from 'dataloader';
import { transform } from 'graphql-patch';
import * as v from 'valibot';
import { describe, expect, test, vi } from 'vitest';
import { z } from 'zod';
import { deepFreeze, issuesOf, issuesOfAsync, thrownBy } from '../support/refusals.js';
import { summary } from './household.js';

const { BoardPatch: board } = transform(`
  type Board { id: ID!  version: Int!  title: String! @property(name: "name")  email: String  size: Size  owner: User  watchers: [User!]!  cards: [Card!]! }
  type Size { width: Int!  height: Int! }
  type Card { id: ID!  version: Int!  text: String!  assignee: User }
  type User { id: ID!  name: String! }
  input BoardPatch @patch(of: "Board", version: "version", pick: ["id", "version", "title", "email", "size", "owner", "watchers", "cards"], children: [
    { of: "User", mode: LINK }
    { of: "Card", version: "version", allow: [CREATE, UPDATE, UPSERT, REMOVE] }
  ])`).patches;

const users = deepFreeze([1, 2, 3].map((id) => ({ id, name: `User ${id}` })));
const [ann, bo, cy] = users;
const findUsers = (ids) => users.filter(({ id }) => ids.includes(String(id))).reverse();
const load = { User: findUsers };
const stored = () => ({
  id: 1,
  version: 1,
  name: 'Plans',
  email: 'a@example.com',
  size: { width: 1, height: 1 },
  owner: ann,
  watchers: [ann, bo],
  cards: [
    { id: 1, version: 1, text: 'One', assignee: null },
    { id: 2, version: 5, text: 'Two', assignee: null },
  ],
});

describe('links', () => {
  test('set the whole set, and load each type in one batch', async () => {
    const batch = vi.fn(async (ids) => ids.map((id) => findUsers([id])[0] ?? new Error(`No user ${id}`)));
    const loader = new DataLoader(batch);
    const options = { load: { User: (ids) => loader.loadMany(ids) } };
    const entity = stored();
    const changes = await board.applyAsync(
      entity,
      { version: 1, owner: '2', watchers: ['2', '3'], cards: [{ text: 'New', assignee: '3' }] },
      options,
    );

    expect(batch.mock.calls).toEqual([[['2', '3']]]);
    expect([entity.owner, entity.watchers, entity.cards[2].assignee]).toEqual([bo, [bo, cy], cy]);
    expect(summary(changes)).toEqual([
      'unlink User owner',
      'link User owner',
      'unlink User watchers',
      'link User watchers.1',
      'create Card cards.0',
      'link User cards.0.assignee',
      'set Board version',
    ]);
    expect(
      await issuesOfAsync(board.applyAsync(entity, { version: 2, watchers: ['1', '9'] }, options)),
    ).toEqual(['NOT_FOUND watchers.1']);
  });

  test('are no change when they are the same, and are cleared without a load', () => {
    expect(board.apply(stored(), { version: 1, owner: 1, watchers: ['1', '2'] }, { load })).toEqual([]);
    expect(board.applyToCopy(stored(), { version: 1, owner: null, watchers: [] })).toMatchObject({
      owner: null,
      watchers: [],
    });
    expect(board.relations({ owner: '1', watchers: [] })).toEqual(['owner', 'watchers']);
  });

  test('are not loaded for a faulty input, whose other issues are still found', () => {
    const User = vi.fn(findUsers);
    const input = { version: 1, watchers: ['1', '1'], cards: [{ id: '9', _remove: true }] };
    expect(issuesOf(() => board.apply(stored(), input, { load: { User } }))).toEqual([
      'DUPLICATE_KEY watchers.1',
      'NOT_FOUND cards.0.id',
    ]);
    expect(User).not.toHaveBeenCalled();
  });

  test('say what the server left out', () => {
    expect(() => board.apply(stored(), { owner: '1' })).toThrow(
      new TypeError('BoardPatch links to User. Pass load: { User: (ids) => … }, or an adapter.'),
    );
    expect(() => board.apply(stored(), { owner: '1' }, { load: { User: () => ann } })).toThrow(
      'load.User must return an array',
    );
  });
});

describe('versions', () => {
  test('go up by one for a change in or below the entity, and not otherwise', () => {
    const entity = stored();
    expect(board.apply(entity, { version: 1, title: 'Plans' })).toEqual([]);
    board.apply(entity, {
      version: 1,
      cards: [
        { id: '1', version: 1, text: 'Uno' },
        { id: '2', version: 5 },
        { text: 'New', version: 9 },
      ],
    });
    expect([entity.version, ...entity.cards.map(({ version }) => version)]).toEqual([2, 2, 5, 1]);
    expect(board.create({ title: 'New', version: 7 }).version).toBe(1);
  });

  test('go up alike in apply and plan for a patch of scalars alone', () => {
    const input = {
      cards: [
        { text: 'Dos', id: '2', version: 5 },
        { id: '1', version: 1, text: 'One' },
      ],
      version: 1,
      email: null,
    };
    const planned = board.plan(stored(), input).map(({ target: _, ...change }) => change);
    expect(board.apply(stored(), input)).toMatchObject(planned);
    expect(planned.map(({ path, after }) => [path.join('.'), after])).toEqual([
      ['cards.0.text', 'Dos'],
      ['cards.0.version', 6],
      ['email', null],
      ['version', 2],
    ]);
  });

  test('are required and compared, for a removal too', () => {
    const input = {
      cards: [
        { id: '1', version: 2 },
        { id: '2', version: 4, _remove: true },
      ],
    };
    const { issues } = thrownBy(() => board.apply(stored(), input));
    expect(issues.map(({ code, path }) => `${code} ${path.join('.')}`)).toEqual([
      'VERSION_CONFLICT cards.0.version',
      'VERSION_CONFLICT cards.1.version',
      'MISSING_FIELD version',
    ]);
    expect(issues[1].message).not.toMatch(/\d/);
  });

  test('keep the type that they are stored as', () => {
    const raised = (version) => board.applyToCopy({ version }, { version: 1, title: 'x' }).version;
    expect([raised(1n), raised('1')]).toEqual([2n, '2']);
  });

  test('hold down a tree, so that no client writes the version of a child', () => {
    const { NodePatch } = transform(
      'type Node { id: ID!  v: Int!  n: Int  nodes: [Node!]! } input NodePatch @patch(of: "Node", version: "v", deep: true)',
    ).patches;
    expect(
      issuesOf(() =>
        NodePatch.apply({ v: 1, nodes: [{ id: 2, v: 1 }] }, { v: 1, nodes: [{ id: '2', v: 9 }] }),
      ),
    ).toEqual(['VERSION_CONFLICT nodes.0.v']);
  });
});

describe('authorize', () => {
  test('sees each change but the version, and refuses on anything but true', async () => {
    const answers = { title: true, email: 'yes', size: undefined, cards: false };
    const authorize = vi.fn(async ({ path }) => answers[path[0]]);
    const input = {
      version: 1,
      title: 'x',
      email: null,
      size: { width: 2 },
      cards: [{ id: '1', version: 1, _remove: true }],
    };
    expect(await issuesOfAsync(board.applyAsync(deepFreeze(stored()), input, { authorize }))).toEqual([
      'NOT_ALLOWED email',
      'NOT_ALLOWED size',
      'NOT_ALLOWED cards.0',
    ]);
    expect(authorize).toHaveBeenCalledTimes(4);
  });

  test('is asked about a new root', () => {
    expect(
      issuesOf(() =>
        board.create({ title: 'x' }, { authorize: ({ op, after }) => op !== 'create' || after.name !== 'x' }),
      ),
    ).toEqual(['NOT_ALLOWED']);
  });

  test('cannot be used to slip two updates of one version past each other', async () => {
    const entity = stored();
    const attempts = ['A', 'B'].map((title) =>
      board.applyAsync(entity, { version: 1, title }, { authorize: async () => true }),
    );
    expect(await issuesOfAsync(attempts[1])).toEqual(['VERSION_CONFLICT version']);
    expect(entity).toMatchObject({ name: 'A', version: 2 });
  });
});

describe.each([
  [
    'Zod',
    {
      Board: z.object({
        name: z.string().min(2),
        email: z.email().nullable(),
        cards: z.array(z.object({ text: z.string().max(5) })),
      }),
      Size: z
        .object({ width: z.number(), height: z.number() })
        .refine(({ width, height }) => width >= height),
    },
  ],
  [
    'Valibot',
    {
      Board: v.object({
        name: v.pipe(v.string(), v.minLength(2)),
        email: v.nullable(v.pipe(v.string(), v.email())),
        cards: v.array(v.object({ text: v.pipe(v.string(), v.maxLength(5)) })),
      }),
      Size: v.pipe(
        v.object({ width: v.number(), height: v.number() }),
        v.check(({ width, height }) => width >= height),
      ),
    },
  ],
])('validate with %s', (_, validate) => {
  test('runs on the would-be result, and reports paths within the input', () => {
    const input = {
      version: 1,
      title: 'x',
      size: { height: 2 },
      cards: [{ id: '2', version: 5, text: 'Too long' }],
    };
    expect(issuesOf(() => board.apply(deepFreeze(stored()), input, { validate }))).toEqual([
      'INVALID_VALUE size',
      'INVALID_VALUE title',
      'INVALID_VALUE cards.0.text',
    ]);
    expect(
      board.applyToCopy(stored(), { version: 1, size: { width: 3, height: 2 } }, { validate }).size,
    ).toEqual({ width: 3, height: 2 });
    expect(issuesOf(() => board.create({ title: 'x' }, { validate }))).toEqual(['INVALID_VALUE title']);
  });

  test('reveals no stored value', () => {
    const error = thrownBy(() =>
      board.apply({ ...stored(), email: 'secret' }, { version: 1, title: 'New' }, { validate }),
    );
    expect(error.issues).toMatchObject([{ code: 'INVALID_VALUE', path: ['email'] }]);
    expect(JSON.stringify(error)).not.toContain('secret');
  });
});

test('awaits an asynchronous schema', async () => {
  const validate = { Card: z.object({ text: z.string().refine(async (text) => text !== 'Bad', 'No.') }) };
  await expect(board.createAsync({ title: 'x', cards: [{ text: 'Bad' }] }, { validate })).rejects.toThrow(
    'cards[0].text: No.',
  );
});

test.each([
  ['load', { load: { User: () => Promise.reject(new Error('Nobody waits for this.')) } }],
  ['authorize', { load, authorize: async () => true }],
  ['validate', { load, validate: { Board: v.objectAsync({}) } }],
])('a promise from %s is a TypeError in a synchronous method, before any write', (hook, options) => {
  expect(() => board.apply(deepFreeze(stored()), { version: 1, title: 'x', owner: '2' }, options)).toThrow(
    new TypeError(
      `${hook} returned a promise to a synchronous method. Use applyAsync, createAsync, save or saveNew.`,
    ),
  );
});

test('encodeKey lets clients use Relay IDs, and keeps them out of the store', () => {
  const id = (type, key) => btoa(`${type}:${key}`);
  const relay = board.with({
    encodeKey: (key, type) => id(type, key),
    load: { User: (ids) => findUsers(ids.map((each) => atob(each).split(':')[1])) },
  });
  const input = {
    id: id('Board', 1),
    version: 1,
    owner: id('User', 3),
    cards: [{ id: id('Card', 2), version: 5, text: 'Dos' }],
  };
  expect(relay.applyToCopy(stored(), input)).toMatchObject({
    id: 1,
    owner: cy,
    cards: [{ id: 1 }, { id: 2, text: 'Dos' }],
  });
  expect(issuesOf(() => relay.apply(stored(), { id: '1' }))).toEqual(['KEY_MISMATCH id']);
  expect(
    issuesOf(() => relay.apply(stored(), { version: 1, cards: [{ id: id('Card', 9), text: 'x' }] })),
  ).toEqual(['NOT_ALLOWED cards.0.id']);
});

describe("a user's own adapter", () => {
  const describeAll = (_, property) => (property === 'cards' ? 'relation' : 'column');

  test('gets the changes by row, on entities that hold their new values', async () => {
    const save = vi.fn(async (row) => expect(row.entity.name).toBe('New'));
    await board.save(
      stored(),
      { version: 1, title: 'New', cards: [{ text: 'Three' }, { id: '1', version: 1, _remove: true }] },
      { adapter: { describe: describeAll, save } },
    );
    expect(save.mock.calls[0][0]).toMatchObject({
      op: 'update',
      type: 'Board',
      key: ['id'],
      columns: ['name', 'version'],
      version: { property: 'version', before: 1 },
      relations: [
        {
          property: 'cards',
          rows: [
            { op: 'remove', entity: { id: 1 } },
            { op: 'create', entity: { text: 'Three' } },
          ],
        },
      ],
    });
  });

  test('leaves the entity as it was when it fails', async () => {
    const entity = stored();
    const adapter = { describe: describeAll, save: () => Promise.reject(new Error('Down.')) };
    await expect(
      board.save(
        entity,
        { version: 1, title: 'New', cards: [{ id: '1', version: 1, text: 'x' }, { text: 'y' }] },
        { adapter },
      ),
    ).rejects.toThrow('Down.');
    expect(entity).toStrictEqual(stored());
    await expect(board.saveNew({ title: 'x' })).rejects.toThrow('BoardPatch needs an adapter to save.');
  });
});

test('a hook that throws leaves no rejection of an earlier call unhandled', async () => {
  const { Pair } = transform('type T { a: Int  b: Int } input Pair @patch(of: "T")').patches;
  const unhandled = [];
  const note = (error) => unhandled.push(error);
  const hook = ({ path }) => {
    if (path[0] === 'a') return Promise.reject(new Error('later'));
    throw new Error('at once');
  };
  process.on('unhandledRejection', note);
  for (const name of ['authorize', 'authorizeField'])
    await expect(Pair.applyAsync({}, { a: 1, b: 2 }, { [name]: hook })).rejects.toThrow('at once');
  await new Promise(setImmediate);
  process.off('unhandledRejection', note);
  expect(unhandled).toEqual([]);
});
