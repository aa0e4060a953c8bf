import { NotLoadedFieldError, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf } from '../support/refusals.js';
import { ALL, household, householdPatch } from './household.js';

const full = householdPatch([{ of: 'Pet', allow: ALL }, { of: 'Toy' }, { of: 'Car' }], { merge: ['extra'] });
const replacing = householdPatch([
  { of: 'Pet', mode: 'REPLACE' },
  { of: 'Address', mode: 'REPLACE' },
]);
const merge = (inputs, options?, patch = full) => patch.merge(deepFreeze(inputs), options);

const { DocPatch: doc } = transform(`
  type Doc { id: ID! @property(name: "_id")  rev: Int!  title: String!  body: String  author: User  readers: [User!]!  file: File  parts: [Part!]! }
  type User { id: ID! }
  type Part { id: ID!  rev: Int!  label: String!  text: String }
  union File = Image | Video
  type Image { url: String!  alt: String }
  type Video { url: String! }
  input DocPatch @patch(of: "Doc", version: "rev", required: ["id", "title"], pick: ["id", "rev", "title", "body", "author", "readers", "file", "parts"], children: [
    { of: "User", mode: LINK }
    { of: "Part", version: "rev", required: ["label"], allow: [CREATE, UPDATE, REMOVE] }
  ])`).patches;

describe('merge', () => {
  test('merges objects, and lets the later value win, even 0, false, "", [] and null', () => {
    const later = { rooms: 0, isOpen: false, name: '', tags: [], motto: null, rent: undefined };
    expect(
      merge([
        { rooms: 1, isOpen: true, name: 'a', tags: ['a'], motto: 'a', rent: 1, address: { city: 'Oslo' } },
        {},
        { ...later, address: { floor: 1 } },
      ]),
    ).toStrictEqual({
      ...later,
      rent: 1,
      address: { city: 'Oslo', floor: 1 },
    });
    expect(merge([])).toEqual({});
  });

  test('merges keyed items by key, and appends the others', () => {
    const pets = [
      [{ id: '1', name: 'A' }, { name: 'New' }, { id: '2', name: 'B' }],
      [{ id: 2, _remove: true }, { name: 'New' }, { id: '1', chip: 'c' }],
    ];
    expect(merge(pets.map((each) => ({ pets: each }))).pets).toEqual([
      { id: '1', name: 'A', chip: 'c' },
      { name: 'New' },
      { id: '2', _remove: true },
      { name: 'New' },
    ]);
  });

  test('under REPLACE takes the last list, with the earlier edits of its items', () => {
    const first = { address: null, pets: [{ id: '1', name: 'A' }, { id: '2' }, { name: 'New' }] };
    const second = { address: { street: 'a', city: 'b' }, pets: [{ id: '1', chip: 'c' }] };
    expect(merge([first, second], {}, replacing)).toEqual({
      ...second,
      pets: [{ id: '1', name: 'A', chip: 'c' }],
    });
    expect(issuesOf(() => merge([second, first], {}, replacing))).toEqual(['MERGE_CONFLICT pets.1']);
  });

  test('joins JSON merge patches, keeping their nulls', () => {
    expect(merge([{ extra: { a: { b: 1 }, c: 1 } }, { extra: { a: { d: null }, c: null } }])).toEqual({
      extra: { a: { b: 1, d: null }, c: null },
    });
  });

  test.each([
    [[{ address: null }, { address: { city: 'Oslo' } }], 'address'],
    [[{ pets: [{ id: '1', _remove: true }] }, { pets: [{ id: '1', name: 'A' }] }], 'pets.0'],
    [[{ extra: { a: 1 } }, { extra: { a: { b: 1 } } }], 'extra.a'],
    [[{ id: '1' }, { id: '2' }], 'id'],
  ])('names the path of what one input cannot say: %j', (inputs, path) => {
    expect(issuesOf(() => merge(inputs))).toEqual([`MERGE_CONFLICT ${path}`]);
  });

  test('merges within a member, refuses a change of member, and keeps the first version', () => {
    expect(
      merge(
        [
          { rev: 1, file: { image: { url: 'a' } } },
          { rev: 2, file: { image: { alt: 'b' } } },
        ],
        {},
        doc,
      ),
    ).toEqual({ rev: 1, file: { image: { url: 'a', alt: 'b' } } });
    expect(issuesOf(() => merge([{ file: { image: {} } }, { file: { video: {} } }], {}, doc))).toEqual([
      'MERGE_CONFLICT file',
    ]);
  });

  test('with overwrite: false makes each differing value a conflict', () => {
    const first = {
      name: 'a',
      since: new Date(0),
      tags: ['a'],
      car: { plate: 'X' },
      address: { geo: { lat: 1 } },
      pets: [
        { id: '1', name: 'A' },
        { id: '2', name: 'B' },
      ],
    };
    expect(merge([first, structuredClone(first), { motto: 'b' }], { overwrite: false })).toEqual({
      ...first,
      motto: 'b',
    });
    const second = {
      name: 'b',
      tags: [],
      car: null,
      address: { geo: { lat: 2 } },
      pets: [
        { id: '2', _remove: true },
        { id: '1', name: 'C' },
      ],
    };
    const paths = ['name', 'tags', 'address.geo.lat', 'car', 'pets.0.name', 'pets.1'];
    expect(issuesOf(() => merge([first, second], { overwrite: false }))).toEqual(
      paths.map((path) => `MERGE_CONFLICT ${path}`),
    );
  });

  test('concatenates or unites unkeyed lists on request', () => {
    const inputs = [
      { tags: ['a', 'b'], phones: [{ number: '1', label: 'x' }] },
      { tags: ['b', 'c'], phones: [{ label: 'x', number: '1' }] },
    ];
    expect(merge(inputs, { lists: 'concat' })).toEqual({
      tags: ['a', 'b', 'b', 'c'],
      phones: [inputs[0].phones[0], inputs[0].phones[0]],
    });
    expect(merge(inputs, { lists: 'union' })).toEqual({ tags: ['a', 'b', 'c'], phones: inputs[0].phones });
    expect(merge([{ readers: ['1', '2'] }, { readers: [2, '3'] }], { lists: 'concat' }, doc)).toEqual({
      readers: ['1', '2', '3'],
    });
    expect(() => merge([], { list: 'union' })).toThrow('Did you mean "lists"?');
  });

  test('refuses bad fields, or drops them without turning an edit into a creation', () => {
    const inputs = [
      { name: 'Good', rooms: 1 },
      { name: null, rooms: 'x', typo: 1, address: { city: 5, floor: 1 }, pets: [{ id: {}, name: 'A' }] },
      'nonsense',
    ];
    expect(issuesOf(() => merge(inputs))).toContain('NULL_NOT_ALLOWED name');
    expect(merge(inputs, { ignoreInvalid: true })).toStrictEqual({
      name: 'Good',
      rooms: 1,
      address: { floor: 1 },
    });
  });

  test('lets create complete a record from drafts, or list all that is missing', () => {
    const drafts = [{ parts: [{ text: 'x' }] }, { file: { image: { alt: 'a' } } }];
    expect(issuesOf(() => doc.create(doc.merge(drafts))).sort()).toEqual(
      ['file.image.url', 'id', 'parts.0.label', 'title'].map((path) => `MISSING_FIELD ${path}`),
    );
    expect(doc.create(doc.merge([{ id: '1' }, { title: 'T' }]))).toEqual({
      _id: '1',
      rev: 1,
      title: 'T',
      body: null,
      author: null,
      readers: [],
      file: null,
      parts: [],
    });
  });
});

const stored = deepFreeze({
  _id: 1,
  rev: 3,
  title: 'T',
  body: 'B',
  secret: 'x',
  author: { id: 7 },
  readers: [{ id: 8 }],
  file: { __typename: 'Image', url: 'a', alt: null },
  parts: [
    { id: 1, rev: 2, label: 'One', text: 'a' },
    { id: 2, rev: 5, label: 'Two', text: 'b' },
  ],
});

describe('toInput', () => {
  test('gives what the input can carry, with IDs as clients see them', () => {
    expect(doc.toInput(stored)).toStrictEqual({
      id: '1',
      rev: 3,
      title: 'T',
      body: 'B',
      author: '7',
      readers: ['8'],
      file: { image: { url: 'a', alt: null } },
      parts: [
        { ...stored.parts[0], id: '1' },
        { ...stored.parts[1], id: '2' },
      ],
    });
    expect(
      doc.toInput({ _id: 1, author: { id: 7 } }, { encodeKey: (key, type) => `${type}:${key}` }),
    ).toEqual({ id: 'Doc:1', author: 'User:7' });
  });

  test('leaves out children without a key, which would be added again', () => {
    expect(full.toInput({ pets: [{ name: 'Unsaved' }] })).toEqual({ pets: [] });
    expect(replacing.toInput({ pets: [{ name: 'Unsaved' }] })).toEqual({});
  });

  test('only names an entity that it meets again', () => {
    const { P } = transform(
      'type A { id: ID!  n: Int  next: A } input P @patch(of: "A", deep: true)',
    ).patches;
    const loop = { id: 1, n: 1 };
    loop.next = { id: 2, n: 2, next: loop };
    expect(P.toInput(loop)).toEqual({ id: '1', n: 1, next: { id: '2', n: 2, next: { id: '1' } } });
    expect(P.diff(loop, { ...loop, n: 5 })).toEqual({ n: 5 });
  });
});

describe('diff', () => {
  test('is the smallest input', () => {
    const before = deepFreeze(household());
    const after = household();
    expect(full.diff(before, after)).toEqual({});
    Object.assign(after, {
      rooms: 0,
      motto: null,
      createdAt: 'not carried',
      extra: { a: { c: 1 } },
      name: undefined,
    });
    after.address.geo.lat = 9;
    after.pets[0].toys[0].name = 'Bat';
    after.pets.splice(1, 1, { name: 'Kit', chip: null });
    expect(full.diff(before, deepFreeze(after))).toStrictEqual({
      motto: null,
      rooms: 0,
      extra: { a: { b: null, c: 1 } },
      address: { geo: { lat: 9 } },
      pets: [
        { id: '1', toys: [{ id: '5', name: 'Bat' }] },
        { name: 'Kit', chip: null },
        { id: '2', _remove: true },
      ],
    });
  });

  test('carries the keys, versions and required fields that the input needs', () => {
    const after = {
      ...stored,
      rev: 9,
      readers: [{ id: 8, name: 'Ignored' }, { id: 9 }],
      file: { __typename: 'Video', url: 'v' },
      parts: [{ ...stored.parts[0], text: 'new' }],
    };
    expect(doc.diff(stored, after)).toStrictEqual({
      id: '1',
      rev: 3,
      title: 'T',
      readers: ['8', '9'],
      file: { video: { url: 'v' } },
      parts: [
        { id: '1', rev: 2, label: 'One', text: 'new' },
        { id: '2', rev: 5, _remove: true },
      ],
    });
  });

  test("reads a client's cached result, with GraphQL names and __typename", () => {
    const cached = {
      __typename: 'Doc',
      id: '1',
      rev: 3,
      title: 'T',
      body: 'B',
      parts: [{ __typename: 'Part', id: '1', rev: 1, label: 'One' }],
    };
    expect(doc.diff(cached, { id: '1', title: 'T', body: null, parts: [{ id: '1', label: 'One' }] })).toEqual(
      { id: '1', rev: 3, title: 'T', body: null },
    );
    expect(() => doc.diff({ id: '1', title: 'T' }, { title: 'U' })).toThrow(NotLoadedFieldError);
  });

  test('sends a whole list under REPLACE, with only the keys of what stays the same', () => {
    const before = household();
    expect(replacing.diff(before, { pets: before.pets.toReversed() })).toEqual({
      pets: [{ id: '2' }, { id: '1' }],
    });
  });

  test.each([
    [{ id: 2 }, 'KEY_MISMATCH id'],
    [{ name: null }, 'NULL_NOT_ALLOWED name'],
    [{ car: null }, 'NOT_ALLOWED car'],
    [{ pets: household().pets.toReversed() }, 'NOT_ALLOWED pets'],
    [{ pets: [{ ...household().pets[0], toys: [] }, household().pets[1]] }, 'NOT_ALLOWED pets.0.toys'],
    [{ pets: [...household().pets, { id: 3, name: 'Chosen' }] }, 'NOT_ALLOWED pets.0.id'],
    [{ pets: [...household().pets, {}] }, 'MISSING_FIELD pets.0.name'],
    [{ extra: { a: null } }, 'INVALID_VALUE extra.a'],
  ])('names what this input cannot express: %j', (after, issue) => {
    expect(issuesOf(() => full.diff(household(), after))).toEqual([issue]);
  });
});
