import { NotLoadedFieldError, transform } from 'graphql-patch';
import mongoose from 'mongoose';
import { describe, expect, test } from 'vitest';
import { z } from 'zod';
import { issuesOf } from '../support/refusals.js';

const { Schema, Types } = mongoose;
const oid = (n) => new Types.ObjectId(String(n).padStart(24, '0'));
const hex = (n) => String(oid(n));

const User = mongoose.model('User', new Schema({ name: String }));
const Order = mongoose.model(
  'Order',
  new Schema({
    title: { type: String, alias: 'heading' },
    code: { type: String, immutable: true },
    buyerId: Types.ObjectId,
    address: new Schema(
      { city: String, zip: String, country: { type: String, default: 'NO' } },
      { _id: false },
    ),
    home: { city: String, zip: String, geo: { x: Number } },
    lines: [
      new Schema({
        name: String,
        count: { type: Number, default: 1 },
        unit: { type: String, default: 'kg' },
      }),
    ],
    tags: [String],
    stock: { type: Map, of: Number },
    author: { type: Types.ObjectId, ref: 'User' },
    owner: { type: Types.ObjectId, ref: 'User' },
    readers: [{ type: Types.ObjectId, ref: 'User' }],
  }),
);
const users = [7, 8, 9].map((n) => User.hydrate({ _id: oid(n), name: `User ${n}` }));
const patch = transform(`
  scalar JSON
  type Order {
    id: ID!  heading: String  code: String  unmapped: String  buyerId: ID  address: Address  home: Home  lines: [Line!]!
    tags: [String!]!  stock: JSON  author: User  owner: User  readers: [User!]!
  }
  type Address { city: String!  zip: String  country: String! }
  type Home { city: String!  zip: String  geo: Geo }
  type Geo { x: Int }
  type Line { id: ID!  name: String!  count: Int!  unit: String }
  type User { id: ID!  name: String }
  input P @patch(of: "Order", merge: ["stock"], children: [
    { of: "Line", allow: [CREATE, UPSERT, REMOVE] }
    { of: "User", field: "Order.author" }
    { of: "User", field: "Order.owner", mode: LINK }
    { of: "User", field: "Order.readers", mode: LINK }
  ])`).patches.P.with({ undefinedIs: 'null', load: { User: () => users } });

const row = () => ({
  _id: oid(1),
  title: 'Old',
  code: 'c',
  address: { city: 'Oslo', zip: '1', country: 'SE' },
  home: { city: 'Bodø', zip: '2', geo: { x: 1 } },
  lines: [2, 3].map((n) => ({ _id: oid(n), name: `Line ${n}`, count: n, unit: 'g' })),
  tags: ['a'],
  stock: { a: 1, b: 2 },
  author: oid(7),
  owner: oid(7),
  readers: [oid(7), oid(8)],
});
const order = (more = {}) => Order.hydrate({ ...row(), ...more });
// As the driver would send them.
const changesOf = (document) =>
  JSON.parse(
    JSON.stringify(document.getChanges(), (_, value) =>
      value instanceof Map ? Object.fromEntries(value) : value,
    ),
  );

describe("stores what Mongoose's own way does", () => {
  test.each([
    ['a scalar by its alias, with the key', { id: hex(1), heading: 'New' }, (o) => o.set('title', 'New')],
    ['a subdocument', { address: { city: 'Bergen' } }, (o) => o.set('address.city', 'Bergen')],
    [
      'a nested path',
      { home: { zip: '9', geo: { x: 2 } } },
      (o) => o.set({ 'home.zip': '9', 'home.geo.x': 2 }),
    ],
    ['cleared values', { address: null, home: null }, (o) => o.set({ address: null, home: null })],
    ['an edited item', { lines: [{ id: hex(3), count: 9 }] }, (o) => o.lines[1].set('count', 9)],
    ['a removed item', { lines: [{ id: hex(2), _remove: true }] }, (o) => o.lines.pull(oid(2))],
    [
      'a new item, with its defaults',
      { lines: [{ id: hex(4), name: 'New' }] },
      (o) => o.lines.push({ _id: oid(4), name: 'New' }),
    ],
    [
      'all three at once',
      {
        lines: [
          { id: hex(2), _remove: true },
          { id: hex(3), count: 9 },
          { id: hex(4), name: 'New', unit: null },
        ],
      },
      (o) => {
        o.lines[1].count = 9;
        o.lines.pull(oid(2));
        o.lines.push({ _id: oid(4), name: 'New', unit: null });
      },
    ],
    ['a list of scalars', { tags: ['a', 'b'] }, (o) => o.set('tags', ['a', 'b'])],
    ['a merged Map', { stock: { a: null, c: 3 } }, (o) => o.stock.delete('a') && o.stock.set('c', 3)],
    ['an unpopulated link', { owner: hex(8) }, (o) => o.set('owner', oid(8))],
    ['an added link', { readers: [7, 8, 9].map(hex) }, (o) => o.readers.push(oid(9))],
    ['a dropped link', { readers: [hex(8)] }, (o) => o.readers.pull(oid(7))],
    [
      'what is there already',
      {
        tags: ['a'],
        stock: { a: 1 },
        owner: hex(7),
        readers: [7, 8].map(hex),
        home: { zip: '2' },
        lines: [{ id: hex(2) }],
      },
      () => {},
    ],
  ])('for %s', (_, input, own) => {
    const [ours, theirs] = [order(), order()];
    const planned = patch.plan(ours, input);
    expect(changesOf(ours)).toEqual({});
    expect(patch.apply(ours, input)).toHaveLength(planned.length);
    own(theirs);
    expect(changesOf(ours)).toEqual(changesOf(theirs));
    expect(planned.length === 0).toBe(Object.keys(changesOf(theirs)).length === 0);
  });
});

test('a new subdocument gets its defaults, and its change names it with its _id', () => {
  const document = order({ address: undefined });
  const [, created] = patch.apply(document, { address: { city: 'Oslo' }, lines: [{ name: 'New' }] });
  expect(changesOf(document).$set.address).toEqual({ city: 'Oslo', zip: null, country: 'NO' });
  expect(created.after).toBe(document.lines[2]);
  expect(created.after.toObject()).toEqual({
    _id: expect.any(Types.ObjectId),
    name: 'New',
    count: 1,
    unit: 'kg',
  });
});

test('the change of a nested path keeps its old state', () => {
  for (const home of [{ zip: '9' }, null]) {
    const [{ before, after }] = patch.apply(order(), { home });
    expect([before, after]).toEqual([row().home, home && { ...row().home, ...home }]);
  }
});

test('a nested path that is null is a value to be made, whole', () => {
  expect(patch.apply(order({ home: null }), { home: null })).toEqual([]);
  expect(issuesOf(() => patch.apply(order({ home: null }), { home: { zip: '1' } }))).toEqual([
    'MISSING_FIELD home.city',
  ]);
});

test('refuses what Mongoose would drop in silence', () => {
  const document = order();
  const input = {
    heading: 'New',
    code: 'x',
    unmapped: 'x',
    buyerId: 'nonsense',
    lines: [{ id: 'nonsense', name: 'New' }],
  };
  expect(issuesOf(() => patch.apply(document, input))).toEqual([
    'NOT_ALLOWED code',
    'NOT_ALLOWED unmapped',
    'INVALID_VALUE buyerId',
    'INVALID_VALUE lines.0.id',
  ]);
  expect(changesOf(document)).toEqual({});
});

test('patches a ref only where it is populated', () => {
  const document = order();
  expect(() => patch.apply(document, { author: { name: 'New' } })).toThrow(NotLoadedFieldError);
  expect(issuesOf(() => patch.apply(document, { author: null }))).toEqual(['NOT_ALLOWED author']);
  expect(() => patch.apply(order({ author: null }), { author: { name: 'New' } })).toThrow(
    'pass create: { User:',
  );
  document.author = User.hydrate({ _id: oid(7), name: 'Old' });
  patch.apply(document, { author: { id: hex(7), name: 'New' } });
  expect([changesOf(document), changesOf(document.author)]).toEqual([{}, { $set: { name: 'New' } }]);
});

test('a path that the query left out is not loaded, whatever undefinedIs says', () => {
  const document = Order.hydrate({ _id: oid(1), title: 'Old' }, { title: 1 });
  for (const input of [{ address: { city: 'x' } }, { lines: [{ name: 'x' }] }, { stock: { a: 1 } }])
    expect(() => patch.apply(document, input)).toThrow(NotLoadedFieldError);
});

test('applyToCopy and a query that was not awaited are refused', () => {
  expect(() => patch.applyToCopy(order(), { heading: 'New' })).toThrow(/^applyToCopy cannot copy this Order/);
  expect(() => patch.apply(Order.findById(oid(1)), {})).toThrow('but got a promise. Await it first.');
});

test('create fills a document from a factory, and hooks see its nested paths', () => {
  const seen = [];
  const document = patch.create(
    { id: hex(5), heading: 'New', home: { city: 'Oslo' }, lines: [{ name: 'New' }] },
    {
      create: { Order: () => new Order() },
      authorize: ({ after, type }) => type !== 'Order' || seen.push(after.heading, after.home.city) > 0,
      validate: { Order: z.object({ home: z.object({ city: z.literal('Oslo') }) }) },
    },
  );
  expect(seen).toEqual(['New', 'Oslo']);
  expect(document.toObject()).toMatchObject({
    _id: oid(5),
    title: 'New',
    home: { city: 'Oslo' },
    lines: [{ name: 'New', count: 1 }],
  });
});

test('a failed save leaves the document with its old values', async () => {
  const document = order();
  const adapter = { describe: () => 'column', save: () => Promise.reject(new Error('Down.')) };
  const input = {
    heading: 'New',
    address: { zip: '9' },
    home: null,
    lines: [{ name: 'New' }, { id: hex(2), _remove: true }],
  };
  await expect(patch.save(document, input, { adapter, authorize: async () => true })).rejects.toThrow(
    'Down.',
  );
  expect(document.toObject()).toEqual(order().toObject());
});

describe('with setters, getters and hidden paths', () => {
  const hashed = { type: String, set: (text) => `hash(${text})` };
  const Account = mongoose.model(
    'Account',
    new Schema({
      password: hashed,
      card: { type: String, get: (text) => text?.slice(-1) },
      tokens: { type: Map, of: hashed },
      counts: { type: Map, of: Number },
      prefs: Schema.Types.Mixed,
      keys: [new Schema({ name: String, secret: String, place: { city: String } })],
    }),
  );
  const { P, Versioned } = transform(`
    scalar JSON
    type Account { id: ID!  _id: ID!  v: Int @property(name: "__v")  password: String  card: String  tokens: JSON  counts: JSON  prefs: JSON  keys: [Key!]! }
    type Key { id: ID!  name: String  place: Place }
    type Place { city: String }
    input P @patch(of: "Account", merge: ["tokens", "counts", "prefs"], children: [{ of: "Key", allow: [CREATE, UPDATE, REMOVE] }])
    input Versioned @patch(of: "Account", version: "v", pick: ["v", "card"])`).patches;
  const account = (
    projection?,
    keys = [
      { _id: oid(2), name: 'a' },
      { _id: oid(3), name: 'b' },
    ],
  ) =>
    Account.hydrate(
      {
        _id: oid(1),
        __v: 2,
        password: 'old',
        card: '1234',
        tokens: { a: 'x' },
        counts: { a: 1 },
        prefs: { a: { b: 1, c: 2 } },
        keys,
      },
      projection,
    );

  test('JSON is merged path by path', () => {
    const document = account();
    const changes = P.apply(document, { tokens: { b: 'y' }, prefs: { a: { b: null, d: 3 } } });
    expect(document.getChanges()).toEqual({
      $set: { 'tokens.b': 'hash(y)', 'prefs.a.d': 3 },
      $unset: { 'prefs.a.b': 1 },
    });
    expect([changes[1].before, document.prefs]).toStrictEqual([{ a: { b: 1, c: 2 } }, { a: { c: 2, d: 3 } }]);
  });

  test('a failed save leaves nothing to store', async () => {
    const document = account();
    const adapter = { describe: () => 'column', save: () => Promise.reject(new Error('Down.')) };
    const input = {
      password: 'new',
      card: '9',
      tokens: { a: 'y' },
      prefs: { a: null },
      keys: [{ name: 'c' }, { id: hex(2), name: 'z' }],
    };
    await expect(P.save(document, input, { adapter })).rejects.toThrow('Down.');
    expect([document.getChanges(), document.toObject()]).toEqual([{}, account().toObject()]);
    document.keys.push({ _id: oid(4) });
    expect(changesOf(document).$push).toEqual({ keys: { $each: [{ _id: hex(4) }] } });
  });

  test('what the query left out of items is never erased', () => {
    const partly = () => account({ 'keys.secret': 0, 'keys.place': 0 });
    expect(() => P.apply(partly(), { keys: [{ id: hex(2), place: { city: 'x' } }] })).toThrow(
      'Select it in the query.',
    );
    expect(() => P.apply(partly(), { keys: [{ name: 'c' }, { id: hex(2), _remove: true }] })).toThrow(
      'Its items lack "secret"',
    );
    expect(P.apply(partly(), { keys: [{ name: 'c' }] })).toHaveLength(1);
  });

  test('_id, and what a Map cannot hold, are refused', () => {
    const input = { _id: hex(9), counts: { a: 'x' }, tokens: { 'a.b': 'x' } };
    expect(issuesOf(() => P.apply(account(), input))).toEqual([
      'NOT_ALLOWED _id',
      'INVALID_VALUE counts',
      'INVALID_VALUE tokens',
    ]);
  });

  test('__v as the version is left for Mongoose to compare and raise', () => {
    const document = account();
    Versioned.apply(document, { v: 2, card: '9' });
    expect([document.__v, document.getChanges()]).toEqual([2, { $set: { card: '9' }, $inc: { __v: 1 } }]);
  });
});

describe('a board', () => {
  const card = new Schema({
    count: Number,
    rank: Number,
    pin: { type: String, set: (pin) => (pin === 'bad' ? fail(pin) : `hash(${pin})`) },
  });
  card.add({ parts: [card] });
  const Board = mongoose.model(
    'Board',
    new Schema({ name: String, tags: [String], lanes: [new Schema({ cards: [card] })], archive: [card] }),
  );
  const cardsIn = (field) =>
    `{ of: "Card", field: "${field}", allow: [CREATE, UPDATE, REMOVE, MOVE], position: "rank" }`;
  const { P } = transform(`
    type Board { name: String  tags: [String!]!  lanes: [Lane!]!  archive: [Card!]! }
    type Lane { id: ID!  cards: [Card!]! }
    type Card { id: ID!  count: Int  pin: String  parts: [Card!]! }
    input P @patch(of: "Board", children: [
      { of: "Lane" }
      ${['Board.archive', 'Lane.cards', 'Card.parts'].map(cardsIn).join(' ')}
    ]) {
      tags: [String!] @writes(field: "tags")
      addTags: [String!] @writes(field: "tags", op: ADD)
      removeTags: [String!] @writes(field: "tags", op: REMOVE)
    }`).patches;
  function fail(pin) {
    throw new RangeError(`The pin is ${pin}.`);
  }
  const stored = (n) => ({ _id: oid(n), count: n, rank: 5, pin: 'hash(1)', parts: [], legacy: 'kept' });
  const board = (projection?) =>
    Board.hydrate(
      {
        _id: oid(9),
        name: 'Old',
        tags: ['a', 'b'],
        lanes: [
          { _id: oid(7), cards: [stored(1), stored(2)] },
          { _id: oid(8), cards: [] },
        ],
        archive: [],
      },
      projection,
    );
  const leaving = (...ids) => ({ id: hex(7), cards: ids.map((n) => ({ id: hex(n), _remove: true })) });
  const arriving = [{ id: hex(1), count: 7 }];
  const arrived = { _id: hex(1), count: 7, rank: 0, pin: 'hash(1)', parts: [], legacy: 'kept' };

  test.each([
    [
      'the same path',
      { lanes: [leaving(1), { id: hex(8), cards: arriving }] },
      ({ lanes }) => lanes[1].cards,
    ],
    ['a new parent', { lanes: [leaving(1), { cards: arriving }] }, ({ lanes }) => lanes[2].cards],
    ['another path', { lanes: [leaving(1)], archive: arriving }, ({ archive }) => archive],
  ])('a card moves whole, with its edits, to %s', (_, input, listOf) => {
    const document = board();
    const changes = P.apply(document, input);
    expect(JSON.parse(JSON.stringify(listOf(document)))).toEqual([arrived]);
    expect(changes.find(({ op }) => op === 'move').target).toBe(listOf(document)[0]);
    const sent = JSON.stringify(changesOf(document));
    expect(sent.match(/\{[^{]*"count":7[^}]*\}/g).map((text) => JSON.parse(text))).toEqual([arrived]);
    expect(sent).not.toContain('"count":1');
  });

  test('a card moves into one that moves too', () => {
    const document = board();
    P.apply(document, { lanes: [leaving(1, 2)], archive: [{ id: hex(2), parts: arriving }] });
    expect(changesOf(document).$push.archive.$each).toEqual([
      { ...arrived, _id: hex(2), count: 2, parts: [arrived] },
    ]);
  });

  test('no card moves without a path that the query left out', () => {
    expect(() =>
      P.apply(board({ 'lanes.cards.pin': 0 }), { lanes: [leaving(1)], archive: arriving }),
    ).toThrow('Its items lack "pin", which a move would erase.');
  });

  test.each([
    [{ lanes: { $slice: 1 } }, { lanes: [leaving(1)] }],
    [{ lanes: { $elemMatch: { _id: oid(7) } } }, { lanes: [leaving(1)] }],
    [{ 'lanes.$': 1 }, { lanes: [leaving(1)] }],
    [{ tags: { $slice: -2 } }, { addTags: ['c'], removeTags: ['a'] }],
  ])('a list of which the query took a part is not loaded: %j', (projection, input) => {
    expect(() => P.apply(board(projection), input, { undefinedIs: 'null' })).toThrow(NotLoadedFieldError);
  });

  test('a list that was assigned after the query is loaded, though it was not selected', () => {
    const document = board({ name: 1 });
    document.tags = ['x'];
    P.apply(document, { addTags: ['y'] });
    expect([...document.tags]).toEqual(['x', 'y']);
  });

  test.each([
    [{ addTags: ['b', 'c'] }, ({ tags }) => tags.push('c')],
    [{ removeTags: ['a'] }, ({ tags }) => tags.pull('a')],
    [{ tags: ['a', 'b'], addTags: ['c'] }, (document) => document.set('tags', ['a', 'b', 'c'])],
  ])('scalars are pushed and pulled, unless the list is set: %j', (input, own) => {
    const [document, expected] = [board(), board()];
    P.apply(document, input);
    own(expected);
    expect(changesOf(document)).toEqual(changesOf(expected));
  });

  test.each([
    { lanes: [{ id: hex(7), cards: [{ id: hex(1), count: 3, pin: 'bad' }] }] },
    { archive: [{ pin: 'bad' }] },
  ])("a setter's error is thrown, and nothing is written: %j", (input) => {
    const document = board();
    expect(() => P.apply(document, { name: 'New', ...input })).toThrow('The pin is bad.');
    expect([document.getChanges(), document.toObject(), document.validateSync() ?? null]).toEqual([
      {},
      board().toObject(),
      null,
    ]);
  });
});
