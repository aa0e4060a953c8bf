import { runInNewContext } from 'node:vm';
import { transform } from 'graphql-patch';
import mongoose from 'mongoose';
import { describe, expect, test } from 'vitest';
import { deepFreeze } from '../support/refusals.js';

const { Schema, Types, model } = mongoose;
const { P } = transform(`
  scalar JSON  scalar Custom  scalar Decimal
  type Size { width: Float! }
  type Row {
    id: Int!  rev: Int!  ref: ID  price: Float  prices: [Float!]  count: Int  on: Boolean  text: String  sizes: [Size!]
    custom: Custom  customs: [Custom!]  exact: Decimal  json: JSON  merged: JSON
  }
  input P @patch(of: "Row", merge: ["merged"])`).patches;
const isChange = (field, stored, sent) => P.plan({ [field]: stored }, { [field]: sent }).length > 0;
const decimal = (text) => Types.Decimal128.fromString(text);
const hex = (text) => Buffer.from(text, 'hex');

describe('a row as a driver gives it', () => {
  test.each([
    ['price', '1.50', 1.5],
    ['price', decimal('1.50'), 1.5],
    ['prices', ['1.0', 2n], [1, 2]],
    ['count', 3n, 3],
    ['count', '3', 3],
    ['on', 1, true],
    ['on', '0', false],
    ['on', hex('01'), true],
    ['text', 5, '5'],
    ['sizes', [{ width: '2.50' }], [{ width: 2.5 }]],
  ])('has its %s sent as a client would, which is no change (%#)', (field, stored, sent) => {
    const row = { [field]: stored };
    expect([P.toInput(row), P.plan(row, { [field]: sent }), P.diff(row, { [field]: sent })]).toEqual([
      { [field]: sent },
      [],
      {},
    ]);
  });

  test('has its keys and versions sent as a client would', () => {
    const { V } = transform(
      'type R { id: Int!  rev: Int!  n: Int } input V @patch(of: "R", key: ["id"], version: "rev")',
    ).patches;
    const row = { id: '7', rev: 3n, n: 1 };
    expect([V.toInput(row), V.plan(row, V.toInput(row))]).toEqual([{ id: 7, rev: 3, n: 1 }, []]);
    expect(V.diff(row, { id: 7, n: 2 })).toEqual({ rev: 3, n: 2 });
  });

  test.each([
    ['custom', 5n, '5', false],
    ['custom', decimal('10.50'), 10.5, false],
    ['custom', new Date(0), '1970-01-01T01:00:00+01:00', false],
    ['exact', '10.50', '10.5', false],
    ['exact', '10.50', 10.5, false],
    ['exact', '0.10000000000000000001', '0.1', true],
    ['custom', 9007199254740993n, '9007199254740992', true],
    ['custom', new Date(0), '1970-01-01T00:00:00.000001Z', true],
    ['json', '1', 1, true],
    ['text', '1.50', '1.5', true],
    ['price', '', 0, true],
    ['on', 0, true, true],
  ])('tells another spelling of its %s from another value (%#)', (field, stored, sent, expected) => {
    expect(isChange(field, stored, sent)).toBe(expected);
  });

  test('tells IDs apart by all their bytes', () => {
    expect(Object.keys(P.diff({ ref: hex('0180') }, { ref: hex('0181') }))).toEqual(['ref']);
    expect(P.diff({ ref: hex('0180') }, { ref: hex('0180') })).toEqual({});
  });
});

class Sealed {
  #text;
  constructor(text) {
    this.#text = text;
  }
  toJSON() {
    return this.#text;
  }
}

describe('instances', () => {
  class Masked {
    constructor(text) {
      this.text = text;
    }
    toJSON() {
      return '***';
    }
  }
  class Shown {
    #text;
    constructor(text) {
      this.#text = text;
    }
    get text() {
      return this.#text;
    }
    toJSON() {
      return '***';
    }
  }
  class Vault {
    kind = 'vault';
    #text;
    constructor(text) {
      this.#text = text;
    }
    reveal() {
      return this.#text;
    }
    toJSON() {
      return '***';
    }
  }
  class Comparable extends Vault {
    equals(other) {
      return this.reveal() === other.reveal();
    }
  }

  test.each([
    ['own properties', (text) => new Masked(text)],
    ['getters', (text) => new Shown(text)],
    ['toJSON, where nothing else shows their state', (text) => new Sealed(text)],
    ['equals', (text) => new Comparable(text)],
    ['the address of a URL', (text) => new URL(`https://example.com/${text}`)],
    ['the source of a RegExp', (text) => new RegExp(text)],
    ['the items of a Set', (text) => new Set([text])],
    ['the entries of a Map', (text) => new Map([[1, text]])],
    ['the bytes of an ObjectId', (text) => new Types.ObjectId(text.repeat(24))],
  ])('are compared by %s', (_, make) => {
    expect([isChange('custom', make('a'), make('a')), isChange('custom', make('a'), make('b'))]).toEqual([
      false,
      true,
    ]);
    expect(
      P.merge([{ customs: [make('a'), make('b'), make('a')] }], { lists: 'union' }).customs,
    ).toHaveLength(2);
  });

  test('count as changed where a method may show more than toJSON does', () => {
    expect(isChange('custom', new Vault('a'), new Vault('b'))).toBe(true);
  });

  test("are united in linear work by lists: 'union', however deep they differ", () => {
    let calls = 0;
    class Counted extends Sealed {
      toJSON() {
        calls++;
        return super.toJSON();
      }
    }
    const customs = Array.from({ length: 2000 }, (_, n) => [[[[[new Counted(n % 1000)]]]]]);
    expect(P.merge([{ customs }], { lists: 'union' }).customs).toHaveLength(1000);
    expect(calls).toBeLessThan(10_000);
  });
});

test('no result shares JSON, a list or a date with an argument', () => {
  const objectsOf = (value) =>
    typeof value === 'object' && value ? [value, ...Object.values(value).flatMap(objectsOf)] : [];
  const row = {
    prices: [1],
    custom: new Date(0),
    json: { a: [{}] },
    merged: { a: [{}], b: { at: new Date(0) } },
  };
  const results = [
    P.toInput(row),
    P.diff({ merged: {} }, row),
    P.merge([row]),
    P.applyToCopy({ merged: {} }, { merged: row.merged }),
  ];
  expect(results).toEqual([row, row, row, { merged: row.merged }]);
  expect(objectsOf(results).filter((object) => objectsOf(row).includes(object))).toEqual([]);
});

describe('JSON that is not held by a plain object', () => {
  const merged = (stored, patch) => P.applyToCopy({ merged: stored }, { merged: patch }).merged;
  class Settings {
    a = 1;
    b = { c: 2 };
    get sum() {
      return this.a + this.b.c;
    }
  }

  test('keeps its kind and its other members in a merge, and the original stays', () => {
    const map = new Map(Object.entries({ a: 1, b: 2, c: 3 }));
    expect([merged(map, { a: 9, c: null }), map.size]).toEqual([new Map(Object.entries({ a: 9, b: 2 })), 3]);
    const result = merged(deepFreeze(new Settings()), { b: { c: 5 } });
    expect([result instanceof Settings, result.sum]).toEqual([true, 6]);
  });

  test('is given as plain JSON, which is no change', () => {
    for (const stored of [new Settings(), new Map(Object.entries(new Settings()))]) {
      const [row, input] = [{ merged: stored }, { merged: { a: 1, b: { c: 2 } } }];
      expect([P.toInput(row), P.plan(row, input), P.diff(row, input)]).toStrictEqual([input, [], {}]);
      expect(P.diff(row, { merged: { a: 1 } })).toEqual({ merged: { b: null } });
    }
  });

  test('is refused where it cannot be read whole', () => {
    const hidden = new WeakMap();
    class Backed {
      kind = 'backed';
      get b() {
        return hidden.has(this) ? 2 : 0;
      }
    }
    const backed = new Backed();
    hidden.set(backed, true);
    for (const stored of [new Sealed('a'), backed, new Set([1])])
      expect(() => merged(stored, { a: 1 })).toThrow(/^Cannot merge JSON into a (Sealed|Backed|Set),/);
    expect(() => merged(new Settings(), { sum: 1 })).toThrow(TypeError);
  });

  const part = () => new Schema({ x: Number, y: Number }, { _id: false });
  test.each([
    ['Map of subdocuments', { type: Map, of: part() }],
    ['subdocument', new Schema({ a: part(), b: part() }, { _id: false })],
    ['nested path', { a: { x: Number, y: Number }, b: { x: Number, y: Number } }],
  ])('is read and merged in a Mongoose %s', (name, type) => {
    const json = { a: { x: 1, y: 2 }, b: { x: 3, y: 4 } };
    const row = { merged: json, json, customs: [{ x: 1 }] };
    const doc = model(
      name,
      new Schema({ merged: type, json: type, customs: [part()] }, { id: false }),
    ).hydrate(structuredClone(row));
    expect([P.toInput(doc), P.plan(doc, row), P.diff(doc, row)]).toStrictEqual([row, [], {}]);
    P.plan(doc, { merged: { a: { x: 9 } } });
    expect(doc.getChanges()).toEqual({});
    P.apply(doc, { merged: { a: { x: 9 } } });
    expect(doc.toObject({ flattenMaps: true }).merged).toEqual({ ...json, a: { x: 9, y: 2 } });
  });
});

test('a Date from another realm is a date', () => {
  const { P } = transform('scalar Date  type Event { at: Date }  input P @patch(of: "Event")').patches;
  const at = runInNewContext('new Date(5)');
  expect([P.plan({ at: new Date(5) }, { at }), P.plan({ at }, { at: at.toISOString() })]).toEqual([[], []]);
  expect(P.diff({ at }, { at: new Date(5) })).toEqual({});
  const event = { at: null };
  P.apply(event, { at });
  expect([event.at, event.at === at]).toEqual([new Date(5), false]);
});

test('a repeated name of a link is called by its field', () => {
  const { P } = transform(`
    type Post { tags: [Tag!]! }
    type Tag { id: ID!  name: String! }
    input P @patch(of: "Post", pick: []) { tagNames: [String!] @writes(field: "tags", by: "name") }`).patches;
  expect(() => P.check({ tagNames: ['x', 'x'] })).toThrow('An earlier item has the same name.');
});
