import { transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { outline, problemsOf, schemaErrors } from '../support/derived.js';

describe('two fields on one property', () => {
  test.each([
    ['a key', 'type U { id: ID! @property(name: "_id")  _id: ID!  n: Int }', '', 'id: ID n: Int'],
    ['a version', 'type U { v: Int  w: Int @property(name: "v")  n: Int }', 'version: "v"', 'v: Int n: Int'],
    ['a @readonly field', 'type U { a: Int @readonly  b: Int @property(name: "a")  n: Int }', '', 'n: Int'],
    [
      'a renamed @readonly field',
      'type U { a: Int @readonly @property(name: "b")  b: Int  n: Int }',
      '',
      'n: Int',
    ],
    [
      'a guarded field',
      'type U { a: Int @authenticated  b: Int @property(name: "a")  n: Int }',
      '',
      'n: Int',
    ],
    [
      "an interface's mark",
      'interface I { a: Int @readonly } type U implements I { a: Int  b: Int @property(name: "a")  n: Int }',
      '',
      'n: Int',
    ],
    [
      'a value with a mark, as JSON',
      'scalar JSON type A { ok: Int @readonly } type U { a: A  raw: JSON @property(name: "a")  n: Int }',
      '',
      'n: Int',
    ],
    [
      'a value with a mark, as another type',
      'type A { ok: Int @readonly } type B { ok: Int } type U { a: A  b: B @property(name: "a")  n: Int }',
      '',
      'n: Int',
    ],
  ])('an alias of %s is in no input', (_, types, settings, fields) => {
    expect(outline(`${types} input X @patch(of: "U" ${settings})`)).toEqual([`input X { ${fields} }`]);
  });

  test('marks from the options protect aliases too', () => {
    const fields = { 'U.a': { readonly: true }, 'U.b': { property: 'a' } };
    expect(outline('type U { a: Int  b: Int  n: Int } input X @patch(of: "U")', { fields })).toEqual([
      'input X { n: Int }',
    ]);
  });

  test('aliases of an ordinary or computed field stay writable', () => {
    const sdl =
      'type U { a: Int  b: Int @property(name: "a")  c: Int @computed  d: Int @property(name: "c") }';
    expect(outline(`${sdl} input X @patch(of: "U")`)).toEqual(['input X { a: Int b: Int d: Int }']);
  });

  test('picking an alias names the field that it would write', () => {
    expect(
      problemsOf('type U { id: ID!  uid: ID @property(name: "id") } input X @pick(of: "U", fields: ["uid"])'),
    ).toEqual([
      'READONLY_FIELD X picks "U.uid", which shares the property "id" with the protected field "id". Do not name it, or give it a property of its own.',
    ]);
  });

  test('an alias neither writes a discriminator nor blanks it on a new member', () => {
    const sdl = `union P = A | B  type U { p: P }
      type A { kind: String  sort: String @property(name: "kind")  a: Int }  type B { kind: String  b: Int }
      input X @patch(of: "U", children: [{ of: "P", discriminator: "kind" }])`;
    expect(outline(sdl)).toContain('input XAPatch { a: Int }');
    const entity = { p: null };
    transform(sdl).patches.X.apply(entity, { p: { a: { a: 1 } } });
    expect(entity.p).toEqual({ kind: 'A', a: 1 });
  });
});

describe('a hand-written input in the body', () => {
  const types = `scalar JSON
    type Geo { lat: Int  checked: Boolean @readonly }  input GeoIn { lat: Int  checked: Boolean }
    type Owner { id: ID!  role: String }  input OwnerIn { id: ID  role: String }
    type Place { city: String @property(name: "town")  geo: Geo  owner: Owner }
    input PlaceIn { city: String  geo: GeoIn  owner: OwnerIn }
    type U { id: ID!  place: Place  geos: [Geo!] }`;

  test('writes no protected field and opens no entity, at any depth', () => {
    const { typeDefs, patches } = transform(`${types} input X @patch(of: "U") { place: PlaceIn }`);
    const place = { town: 'a', geo: { lat: 1, checked: false }, owner: { id: 1, role: 'user' } };
    const entity = { id: 1, place };
    patches.X.apply(entity, {
      place: { city: 'b', geo: { lat: 2, checked: true }, owner: { id: 2, role: 'admin' } },
    });
    expect(entity.place).toEqual({
      town: 'b',
      geo: { lat: 2, checked: false },
      owner: { id: 1, role: 'user' },
    });
    expect([schemaErrors(typeDefs), Object.keys(patches)]).toEqual([[], ['X']]);
  });

  test('replaces a list with protected fields only under REPLACE, and still does not write them', () => {
    const declare = (children) =>
      `${types} input X @patch(of: "U", pick: ["geos"], children: [${children}]) { geos: [GeoIn!] }`;
    expect(problemsOf(declare(''))).toEqual([expect.stringMatching(/^MISSING_CHILD_CONFIG .*mode: REPLACE/)]);
    const entity = { id: 1, geos: [] };
    transform(declare('{ of: "Geo", mode: REPLACE }')).patches.X.apply(entity, {
      geos: [{ lat: 1, checked: true }],
    });
    expect(entity.geos).toEqual([{ lat: 1, checked: null }]);
  });

  test('does not write what a child config omits', () => {
    const entity = { a: { x: 1, y: 1 } };
    transform(
      'type A { x: Int  y: Int } input AIn { x: Int  y: Int } type U { a: A } input X @patch(of: "U", children: [{ of: "A", omit: ["y"] }]) { a: AIn }',
    ).patches.X.apply(entity, { a: { x: 2, y: 2 } });
    expect(entity.a).toEqual({ x: 2, y: 1 });
  });

  test.each(['place: JSON', 'place: [PlaceIn]'])('refuses { %s }, which no rule could follow', (body) => {
    expect(problemsOf(`${types} input X @patch(of: "U") { ${body} }`)).toEqual([
      expect.stringContaining('INVALID_CONFIG The body cannot give "U.place" this type'),
    ]);
  });

  test('is written whole where nothing is protected', () => {
    const entity = { a: { x: 1, y: 1 } };
    transform(
      'type A { x: Int  y: Int } input AIn { x: Int } type U { a: A } input X @patch(of: "U") { a: AIn }',
    ).patches.X.apply(entity, { a: { x: 2 } });
    expect(entity.a).toEqual({ x: 2 });
  });
});

describe('federation', () => {
  const link = (rest, spec = 'federation/v2.5') =>
    `extend schema @link(url: "https://specs.apollo.dev/${spec}" ${rest})`;

  test.each([
    [link('import: [{ name: "@inaccessible", as: "@hidden" }]'), '@hidden'],
    [link('import: { name: "@requires", as: "@needs" }'), '@needs(fields: "n")'],
    [link('as: "fed"'), '@fed__external'],
    [link(''), '@federation__authenticated'],
    [link('as: "private"', 'inaccessible/v0.2'), '@private'],
  ])('under %s, %s keeps a field out', (schema, guard) => {
    expect(outline(`${schema} type U { n: Int  a: Int ${guard} } input X @patch(of: "U")`)).toEqual([
      'input X { n: Int }',
    ]);
  });

  test('a renamed @key makes an entity', () => {
    const sdl = `${link('import: [{ name: "@key", as: "@id" }]')} type P @id(fields: "sku") { sku: Int } type U { n: Int  p: P }`;
    expect(outline(`${sdl} input X @patch(of: "U")`)).toEqual(['input X { n: Int }']);
  });

  test('@external on a definition covers its fields', () => {
    expect(outline('type U { n: Int } extend type U @external { a: Int } input X @patch(of: "U")')).toEqual([
      'input X { n: Int }',
    ]);
  });

  test('a guarded member gets a branch only when it is named', () => {
    const sdl = 'type A { a: Int } type B @inaccessible { b: Int } union P = A | B type U { p: P }';
    expect(outline(`${sdl} input X @patch(of: "U")`)).toContain('input PPatch @oneOf { a: APatch }');
    expect(outline(`${sdl} input X @patch(of: "U", children: [{ of: "B" }])`)).toContain(
      'input XPPatch @oneOf { a: APatch b: XBPatch }',
    );
  });
});
