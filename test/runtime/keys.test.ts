import { NotLoadedFieldError, transform } from 'graphql-patch';
import mongoose from 'mongoose';
import { describe, expect, test, vi } from 'vitest';
import { issuesOf } from '../support/refusals.js';
import { summary } from './household.js';

const patchOf = (config) =>
  transform(
    `
    scalar Key
    type Box { id: ID!  items: [Item!]!  item: Item  lid: Lid }
    type Lid { note: String  inner: Inner }
    type Inner { items: [Item!]! }
    type Item { id: Key!  n: Int }
    input P @patch(of: "Box", pick: ["items", "item", "lid"], children: [
      { of: "Item", field: "Box.item", name: "One" ${config} }
      { of: "Item", field: "Box.items" ${config} }
      { of: "Item", field: "Inner.items" ${config} }
    ])`.replace('name: "One" mode: LINK', 'mode: LINK'),
  ).patches.P;
const editing = patchOf('allow: [UPDATE]');
const removing = patchOf('allow: [UPSERT, CREATE, REMOVE]');
const replacing = patchOf('mode: REPLACE');
const linking = patchOf('mode: LINK');
const bytes = (hex) => Buffer.from(hex, 'hex');

describe('a key means one child', () => {
  class Pair {
    constructor(n) {
      Object.assign(this, { tenant: 'a', n });
    }
  }
  class Hidden {
    #n;
    constructor(n) {
      this.#n = n;
    }
    toJSON() {
      return this.#n;
    }
  }

  test.each([
    ['bytes that are no text', (n) => bytes(`018${n}`)],
    ['bytes that spell the hex of others', (n) => (n ? Buffer.from('0x0180') : bytes('0180'))],
    ['a Uint8Array', (n) => new Uint8Array([200 + n])],
    ['a BSON Binary', (n) => new mongoose.mongo.Binary(bytes(`018${n}`))],
    ['an instance with no toString', (n) => new Pair(n)],
    ['an instance with private state', (n) => new Hidden(n)],
  ])('as %s', (_, key) => {
    const box = { items: [0, 1].map((n) => ({ id: key(n), n })) };
    expect(
      removing.applyToCopy(box, { items: [{ id: key(1), _remove: true }] }).items.map(({ n }) => n),
    ).toEqual([0]);
    expect(issuesOf(() => editing.apply({ item: box.items[0] }, { item: { id: key(1) } }))).toEqual([
      'KEY_MISMATCH item.id',
    ]);
    const linked = linking.applyToCopy(
      { item: box.items[0] },
      { item: key(1) },
      { load: { Item: () => box.items } },
    );
    expect(linked.item).toBe(box.items[1]);
  });

  test('bytes that spell a text match that text, and load gets bytes as hex', () => {
    expect(
      editing.plan({ items: [{ id: Buffer.from('ab') }] }, { items: [{ id: 'ab', n: 1 }] }),
    ).toHaveLength(1);
    const Item = vi.fn(() => [{ id: bytes('0180') }]);
    linking.apply({}, { item: bytes('0180') }, { load: { Item } });
    expect(Item.mock.calls).toEqual([[['0180']]]);
  });

  test('an object that shows nothing of itself is no key', () => {
    expect(issuesOf(() => editing.check({ items: [{ id: new (class {})() }] }))).toEqual([
      'INVALID_VALUE items.0.id',
    ]);
  });
});

describe('a key that is stored twice', () => {
  const [one, two] = [1, 2].map((id) => Object.freeze({ id, n: 0 }));

  test('on two objects cannot be named, and stands in the way of no other', () => {
    const box = { items: [one, two, { ...one }] };
    for (const item of [
      { id: '1', _remove: true },
      { id: '1', n: 1 },
    ])
      expect(issuesOf(() => removing.apply(box, { items: [item] }))).toEqual(['DUPLICATE_KEY items.0.id']);
    expect(summary(removing.apply(box, { items: [{ id: '2', _remove: true }] }))).toEqual([
      'remove Item items.0',
    ]);
  });

  test('on one object is removed everywhere, once', () => {
    const box = { items: [one, two, one] };
    expect(summary(removing.apply(box, { items: [{ id: '1', _remove: true }] }))).toEqual([
      'remove Item items.0',
    ]);
    expect(box.items).toEqual([two]);
  });

  test('is not removed or unlinked while it stays', () => {
    const gone = (changes) =>
      changes.filter(({ op }) => op === 'remove' || op === 'unlink').map(({ before }) => before);
    expect(gone(replacing.plan({ items: [one, two, one, two] }, { items: [{ id: '1' }] }))).toEqual([two]);
    expect(
      gone(
        linking.plan(
          { items: [one, two, { ...one }, two] },
          { items: ['1'] },
          { load: { Item: () => [one] } },
        ),
      ),
    ).toEqual([two]);
  });
});

class ItemId {
  toString() {
    return '1';
  }
}
const KEYS = [
  ['a number', () => 1],
  ['a string', () => '1'],
  ['bytes', () => Buffer.from('1')],
  ['an ObjectId', () => new mongoose.Types.ObjectId()],
  ['an instance of a key class', () => new ItemId()],
];

describe.each([
  ...KEYS,
  ['a promise', () => Promise.resolve({ id: 1 })],
  ['a thenable', () => Object.defineProperty({ id: 1 }, ['t', 'hen'].join(''), { value() {} })],
  [
    "an ORM's reference",
    () =>
      new (class {
        id = 1;
        unwrap() {}
        load() {}
      })(),
  ],
])('%s in a relation', (_, make) => {
  test('is not loaded, and never written to', () => {
    const held = make();
    const keys = Object.keys(held);
    expect(() => removing.apply({ item: held }, { item: { n: 1 } })).toThrow(NotLoadedFieldError);
    expect(() => removing.apply({ items: [held] }, { items: [{ id: '1', n: 1 }] })).toThrow(
      NotLoadedFieldError,
    );
    expect(() => replacing.apply({ items: [held] }, { items: [] })).toThrow(NotLoadedFieldError);
    expect(Object.keys(held)).toEqual(keys);
  });

  test('is not cleared without REMOVE', () => {
    const box = Object.freeze({ item: make(), lid: { inner: { items: [make()] } } });
    for (const input of [{ item: null }, { lid: null }])
      expect(() => editing.apply(box, input)).toThrow(/is not loaded|No Item can be removed/);
  });
});

test.each(KEYS)('%s in a to-one relation is cleared with REMOVE, and is the ID of a link', (_, make) => {
  const key = make();
  expect(removing.plan({ item: key }, { item: null })).toMatchObject([{ op: 'remove', before: key }]);
  const [same, other] = [{ id: key }, { id: 2 }];
  const load = { Item: () => [same, other] };
  const id = String(key);
  expect(linking.apply({ item: key, items: [key] }, { item: id, items: [id] }, { load })).toEqual([]);
  const box = { items: [key] };
  expect(summary(linking.apply(box, { items: [id, '2'] }, { load }))).toEqual(['link Item items.1']);
  expect(box.items).toEqual([same, other]);
});

test('relations lists the entities that go with a value, and they must be loaded', () => {
  expect(removing.relations({ lid: null })).toEqual(['lid.inner.items']);
  expect(removing.relations({ lid: { note: 'x' } })).toEqual([]);
  expect(() => removing.apply({ lid: { inner: {} } }, { lid: null })).toThrow(
    '"Inner.items" at lid.inner.items',
  );

  const { P } = transform(`
    type Doc { body: Body  parts: [Text!]!  cover: Text }
    union Body = Text | Blank
    type Text { next: Text  file: File }
    type Blank { n: Int }
    type File { id: ID! }
    input P @patch(of: "Doc", children: [{ of: "File", field: "Text.file" }, { of: "Text", mode: REPLACE }])`).patches;
  expect(P.relations({ body: { blank: { n: 1 } }, parts: [], cover: {} })).toEqual(
    expect.arrayContaining(['body.file', 'parts.file', 'cover.file']),
  );
});

test('a list that many items lead back to is read once', () => {
  const { P } = transform(
    'type Team { id: ID!  people: [Person!]! } type Person { id: ID!  team: Team } input P @patch(of: "Team", deep: true)',
  ).patches;
  const key = vi.fn((id) => id);
  const team = { id: 1 };
  team.people = Array.from({ length: 500 }, (_, id) =>
    Object.defineProperty({ team }, 'id', { get: () => key(id) }),
  );
  const people = Array.from({ length: 500 }, (_, id) => ({ id, team: { people: [{ id: 499 - id }] } }));
  expect(P.apply(team, { people })).toEqual([]);
  expect(key.mock.calls.length).toBeLessThanOrEqual(3 * 500);
});

describe('a timestamp as the version', () => {
  const { P } = transform(
    'scalar DateTime type Note { text: String  at: DateTime } input P @patch(of: "Note", version: "at")',
  ).patches;
  const noon = Date.UTC(2030, 0, 1, 12);

  test.each([
    [new Date(noon), new Date(noon), new Date(noon + 1)],
    [new Date(noon), '2030-01-01T13:00:00+01:00', new Date(noon + 1)],
    [new Date(noon), noon, new Date(noon + 1)],
    ['2030-01-01T12:00:00.000Z', new Date(noon), '2030-01-01T12:00:00.001Z'],
    ['2030-01-01 12:00:00', new Date(noon), '2030-01-01 12:00:01'],
    [noon, new Date(noon), noon + 1],
    [noon / 1000, noon / 1000, noon / 1000 + 1],
  ])('stored as %j and sent as %j moves on, though the clock stands still', (at, sent, next) => {
    const clock = vi.spyOn(Date, 'now').mockReturnValue(noon);
    const note = { at };
    P.apply(note, { at: sent, text: 'New' });
    clock.mockRestore();
    expect(note.at).toEqual(next);
    expect(issuesOf(() => P.apply(note, { at: sent, text: 'Late' }))).toEqual(['VERSION_CONFLICT at']);
  });

  test('becomes the present, also on a new entity', () => {
    const clock = vi.spyOn(Date, 'now').mockReturnValue(noon);
    const stamps = [
      P.create({}),
      P.applyToCopy({ at: null }, { text: 'x' }),
      P.applyToCopy({ at: new Date(0) }, { at: new Date(0), text: 'x' }),
    ];
    clock.mockRestore();
    expect(stamps.map(({ at }) => at)).toEqual(Array(3).fill(new Date(noon)));
  });

  test('any other version is refused before a write', () => {
    expect(() => P.apply(Object.freeze({ at: 'etag' }), { at: 'etag', text: 'x' })).toThrow(
      new TypeError('"Note.at" is the version, so it should hold an integer or a timestamp.'),
    );
  });
});
