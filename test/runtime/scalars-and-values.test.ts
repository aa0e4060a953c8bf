import fc from 'fast-check';
import { NotLoadedFieldError, transform } from 'graphql-patch';
import jsonMergePatch from 'json-merge-patch';
import { describe, expect, test } from 'vitest';
import { deepFreeze, issuesOf, thrownBy } from '../support/refusals.js';
import { household, householdPatch, summary } from './household.js';

const plain = householdPatch();

describe('scalars', () => {
  test('leaves absent and undefined fields unchanged', () => {
    expect(plain.apply(deepFreeze(household()), { name: undefined })).toEqual([]);
  });

  test('takes 0, false, "" and [] as values, and null as clearing', () => {
    const entity = household();
    const input = {
      rooms: 0,
      isOpen: false,
      name: '',
      tags: [],
      motto: null,
      size: 'LARGE',
      grid: [[null], null],
    };
    plain.apply(entity, input);
    expect(entity).toEqual({ ...household(), ...input });
  });

  test('returns what changed', () => {
    const entity = household();
    expect(plain.apply(entity, { id: '1', name: 'New', rooms: 3 })).toStrictEqual([
      { op: 'set', path: ['name'], type: 'Household', target: entity, before: 'Home', after: 'New' },
    ]);
    expect(entity.id).toBe(1);
  });

  test('counts an equal date, list or JSON value as no change', () => {
    const extra = Object.assign(Object.create(null), { a: { b: 1 } });
    expect(
      plain.apply(deepFreeze(household()), { since: new Date(0), tags: ['a'], grid: [[1]], extra }),
    ).toEqual([]);
  });

  test('shares no list with the input', () => {
    const entity = household();
    const grid = [[2]];
    plain.apply(entity, { grid });
    grid[0].push(3);
    expect(entity.grid).toEqual([[2]]);
  });

  test('sets a scalar that is not loaded', () => {
    expect(plain.applyToCopy({}, { name: 'New', motto: null })).toEqual({ name: 'New', motto: null });
  });

  test('refuses the key of another entity', () => {
    expect(issuesOf(() => plain.apply(household(), { id: '2', name: 'New' }))).toEqual(['KEY_MISMATCH id']);
    expect(summary(plain.apply(household(), { id: null, name: 'New' }))).toEqual(['set Household name']);
  });

  test('writes to the @property, and never writes computed or body fields', () => {
    const { patches } = transform(`
      type User { id: ID! @property(name: "_id")  name: String @property(name: "full name")  words: Int @computed  email: String }
      input UserPatch @patch(of: "User", pick: ["id", "name", "words", "email"]) { password: String  email: String! }
      input Derived @partial(of: "UserPatch")`);
    for (const each of [patches.UserPatch, patches.Derived]) {
      const user = { _id: 1, 'full name': 'Ann' };
      each.apply(user, { id: '1', name: 'Bo', words: 3, password: 'x', email: 'b@example.com' });
      expect(user).toEqual({ _id: 1, 'full name': 'Bo', email: 'b@example.com' });
    }
  });

  test('refuses null by the original type, however many inputs lie between', () => {
    const { patches } = transform(`
      type User { name: String!  bio: String }
      input A @required(of: "User") input B @partial(of: "A") input C @omit(of: "B", fields: [])`);
    expect(issuesOf(() => patches.C.check({ name: null, bio: null }))).toEqual(['NULL_NOT_ALLOWED name']);
  });
});

describe('merged JSON', () => {
  const merging = householdPatch([], { merge: ['extra'] });

  test('agrees with the json-merge-patch package, and changes neither argument', () => {
    const { json } = fc.letrec((tie) => ({
      json: fc.oneof(
        { maxDepth: 4 },
        fc.constantFrom(null, 0, 1, '', 'x', false),
        tie('object'),
        fc.array(tie('json'), { maxLength: 2 }),
      ),
      object: fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('json'), { noNullPrototype: true }),
    }));
    const property = fc.property(json, json, (stored, extra) => {
      const expected = jsonMergePatch.apply(structuredClone(stored), structuredClone(extra));
      const entity = { extra: deepFreeze(stored) };
      merging.apply(entity, { extra: deepFreeze(extra) });
      expect(entity.extra).toEqual(expected);
    });
    fc.assert(property, { seed: 7396, numRuns: 2000 });
  });

  test('is no change when the result is equal, and needs the stored JSON', () => {
    expect(merging.apply(household(), { extra: { a: { b: 1, gone: null } } })).toEqual([]);
    expect(() => merging.apply({}, { extra: { a: 1 } })).toThrow(NotLoadedFieldError);
  });
});

describe('values', () => {
  class Address {
    street = 'Main';
    city = 'Oslo';
    hidden = 'kept';
    label() {
      return `${this.street}, ${this.city}`;
    }
  }

  test('merges into a copy with the same prototype, and assigns that', () => {
    const before = Object.freeze(new Address());
    const entity = { address: before };
    expect(plain.apply(entity, { address: { city: 'Bergen' } })).toStrictEqual([
      { op: 'set', path: ['address'], type: 'Household', target: entity, before, after: entity.address },
    ]);
    expect([entity.address.label(), entity.address.hidden]).toEqual(['Main, Bergen', 'kept']);
  });

  test('merges at any depth, and keeps the object when nothing differs', () => {
    const entity = household();
    const { address } = entity;
    expect(plain.apply(entity, { address: { city: 'Oslo', geo: { lat: 1 } } })).toEqual([]);
    expect(entity.address).toBe(address);
    plain.apply(entity, { address: { geo: { lat: 9 } } });
    expect(entity.address).toEqual({ ...household().address, geo: { lat: 9, lng: 2 } });
    expect(address).toEqual(household().address);
  });

  test('must be complete where there was none', () => {
    const entity = { address: null };
    expect(issuesOf(() => plain.apply(entity, { address: { city: 'Oslo', geo: {} } }))).toEqual([
      'MISSING_FIELD address.geo.lat',
      'MISSING_FIELD address.geo.lng',
      'MISSING_FIELD address.street',
    ]);
    plain.apply(entity, { address: { city: 'Bergen' } }, { create: { Address: () => new Address() } });
    expect(entity.address).toBeInstanceOf(Address);
    expect({ ...entity.address }).toEqual({
      street: 'Main',
      city: 'Bergen',
      hidden: 'kept',
      floor: null,
      geo: null,
    });
  });

  test('starts afresh under REPLACE', () => {
    const replacing = householdPatch([{ of: 'Address', mode: 'REPLACE' }]);
    const address = { street: 'Side', city: 'Oslo' };
    expect(replacing.applyToCopy(household(), { address }).address).toEqual({
      ...address,
      floor: null,
      geo: null,
    });
    expect(replacing.applyToCopy({}, { address }).address).toEqual({ ...address, floor: null, geo: null });
    expect(replacing.apply(household(), { address: household().address })).toEqual([]);
  });

  test('replaces a list whole, unless it is equal', () => {
    expect(plain.applyToCopy(household(), { phones: [{ number: '2' }] }).phones).toEqual([
      { number: '2', label: null },
    ]);
    expect(plain.apply(household(), { phones: [{ number: '1' }] })).toEqual([]);
    expect(plain.applyToCopy(household(), { phones: null, address: null })).toEqual({
      ...household(),
      phones: null,
      address: null,
    });
  });

  test('replaces nested lists', () => {
    const { patches } = transform(
      'type P { x: Int!  y: Int } type B { rows: [[P]!] } input BPatch @patch(of: "B")',
    );
    expect(patches.BPatch.create({ rows: [[{ x: 1 }, null], []] })).toEqual({
      rows: [[{ x: 1, y: null }, null], []],
    });
    expect(issuesOf(() => patches.BPatch.create({ rows: [[{}], null] }))).toEqual([
      'MISSING_FIELD rows.0.0.x',
      'NULL_NOT_ALLOWED rows.1',
    ]);
  });

  test('must be loaded to be patched into, unless the store leaves empty fields out', () => {
    const input = { address: { street: 'Main', city: 'Oslo' } };
    const error = thrownBy(() => plain.apply({}, input));
    expect(error).toBeInstanceOf(NotLoadedFieldError);
    expect([error.path, error.message]).toEqual(['address', expect.stringContaining('"Household.address"')]);
    expect(plain.applyToCopy({}, { ...input, motto: null }, { undefinedIs: 'null' })).toEqual({
      address: { ...input.address, floor: null, geo: null },
    });
  });
});
