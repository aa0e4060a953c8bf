import { patch, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { issuesOf } from '../support/refusals.js';
import { ALL, summary } from './household.js';

const typeDefs = `
  type Home { pay: Pay  pays: [Pay!]  pet: Pet  pets: [Pet!]!  things: [Thing!]! }
  union Pay = Card | Bank
  type Card { number: String!  holder: String }
  type Bank { iban: String! }
  interface Pet { id: ID!  kind: String! }
  type Dog implements Pet { id: ID!  kind: String!  tricks: Int }
  type Cat implements Pet { id: ID!  kind: String!  lives: Int }
  union Thing = Dog | Card
`;
const home = (pick, children = [], options = {}) =>
  transform(typeDefs, { inputs: { HomePatch: patch('Home', { pick, children }) }, ...options }).patches
    .HomePatch;
const tagged = (config = {}) => [
  { of: 'Pet', discriminator: 'kind', ...config },
  { of: 'Dog', tag: 'dog' },
];

describe('a union of values', () => {
  const pay = home(['pay', 'pays']);

  test('merges into the same member, and replaces another with a new, marked object', () => {
    const entity = { pay: { __typename: 'Card', number: '1', holder: 'Ann' } };
    pay.apply(entity, { pay: { card: { number: '2' } } });
    expect(entity.pay).toEqual({ __typename: 'Card', number: '2', holder: 'Ann' });
    expect(issuesOf(() => pay.apply(entity, { pay: { bank: {} } }))).toEqual(['MISSING_FIELD pay.bank.iban']);
    pay.apply(entity, { pay: { bank: { iban: 'NO1' } } });
    expect(entity.pay).toEqual({ __typename: 'Bank', iban: 'NO1' });
  });

  test('tells a member by typeOf or by class, and then needs no mark', () => {
    class Card {}
    class GoldCard extends Card {
      holder = 'Ann';
    }
    const input = { pay: { card: { number: '2' } } };
    expect(pay.applyToCopy({ pay: new GoldCard() }, input).pay.holder).toBe('Ann');
    expect(Object.keys(pay.create(input, { create: { Card: () => new Card() } }).pay)).toEqual([
      'number',
      'holder',
    ]);
    const typeOf = (object) => ('iban' in object ? 'Bank' : 'Card');
    expect(pay.applyToCopy({ pay: { iban: 'NO1' } }, input, { typeOf }).pay).toEqual({
      number: '2',
      holder: null,
    });
  });

  test('does not guess which member a stored object is', () => {
    expect(() => pay.apply({ pay: { number: '1' } }, { pay: { card: {} } })).toThrow(
      /^Cannot tell which member of Pay/,
    );
  });

  test('replaces a list whole', () => {
    expect(
      pay.applyToCopy({ pays: [{ unmarked: true }] }, { pays: [{ bank: { iban: 'NO1' } }] }).pays,
    ).toEqual([{ __typename: 'Bank', iban: 'NO1' }]);
  });

  test.each([true, false])('takes exactly one branch (oneOf: %s)', (oneOf) => {
    const pays = [{}, { card: { number: '1' }, bank: { iban: '1' } }, { card: null }, { cash: {} }];
    expect(issuesOf(() => home(['pays'], [], { oneOf }).check({ pays }))).toEqual([
      'INVALID_VALUE pays.0',
      'INVALID_VALUE pays.1',
      'INVALID_VALUE pays.2',
      'UNKNOWN_FIELD pays.3.cash',
    ]);
  });
});

describe('a union of entities', () => {
  const [dog, cat] = [
    { id: 1, kind: 'dog', tricks: 1 },
    { id: 1, kind: 'Cat', lives: 9 },
  ];

  test('matches items by member and key, and sets the discriminator on creation', () => {
    const input = {
      pets: [{ cat: { id: '1', lives: 8 } }, { dog: { id: '1', _remove: true } }, { dog: {} }],
    };
    expect(home(['pets'], tagged({ allow: ALL })).applyToCopy({ pets: [dog, cat] }, input).pets).toEqual([
      { ...cat, lives: 8 },
      { kind: 'dog', tricks: null },
    ]);
    expect(
      issuesOf(() => home(['pets'], tagged()).apply({ pets: [dog] }, { pets: [{ cat: { id: '1' } }] })),
    ).toEqual(['NOT_FOUND pets.0.cat.id']);
  });

  test('needs REMOVE to change the member', () => {
    const entity = { pet: dog };
    expect(issuesOf(() => home(['pet'], tagged()).apply(entity, { pet: { cat: {} } }))).toEqual([
      'NOT_ALLOWED pet',
    ]);
    expect(summary(home(['pet'], tagged({ allow: ALL })).apply(entity, { pet: { cat: {} } }))).toEqual([
      'remove Dog pet',
      'create Cat pet.cat',
    ]);
    expect(entity.pet).toEqual({ kind: 'Cat', lives: null });
  });

  test("lets a member's own config override the union's", () => {
    const pets = home(['pets'], [...tagged(), { of: 'Cat', allow: ['UPDATE'] }]);
    expect(issuesOf(() => pets.check({ pets: [{ dog: {} }, { cat: {} }] }))).toEqual([
      'NOT_ALLOWED pets.1.cat',
    ]);
  });

  test('never removes an entity that has no branch', () => {
    const config = tagged({ mode: 'REPLACE', exclude: ['Cat'] });
    expect(home(['pets'], config).applyToCopy({ pets: [dog, cat] }, { pets: [] }).pets).toEqual([cat]);
    expect(issuesOf(() => home(['pet'], config).apply({ pet: cat }, { pet: null }))).toEqual([
      'NOT_ALLOWED pet',
    ]);
  });

  test('appends the values in a mixed list, and under REPLACE keeps equal ones', () => {
    const things = [
      { __typename: 'Card', number: '1', holder: null },
      { __typename: 'Dog', ...dog },
    ];
    expect(
      home(['things'], [{ of: 'Thing' }]).applyToCopy({ things }, { things: [{ card: { number: '1' } }] })
        .things,
    ).toEqual([...things, things[0]]);
    expect(
      home(['things'], [{ of: 'Thing', mode: 'REPLACE' }]).apply(
        { things },
        { things: [{ card: { number: '1' } }, { dog: { id: '1' } }] },
      ),
    ).toEqual([]);
  });

  test('stores a tag as the type of its field', () => {
    const { UPatch } = transform(`union U = A | B type A { code: Int!  a: Int } type B { code: Int!  b: Int }
      input UPatch @patch(of: "U", children: [{ of: "U", discriminator: "code" }, { of: "A", tag: "1" }, { of: "B", tag: "2" }])`).patches;
    const entity = UPatch.create({ b: { b: 5 } });
    expect(entity).toEqual({ code: 2, b: 5 });
    expect(UPatch.applyToCopy(entity, { b: { b: 6 } })).toEqual({ code: 2, b: 6 });
    expect(issuesOf(() => UPatch.apply(entity, { a: { a: 1 } }))).toEqual(['NOT_ALLOWED a']);
  });
});

test('a hand-written @oneOf at the root keeps one field', () => {
  const { P } = transform('input By @oneOf { id: Int  name: String } input P @partial(of: "By")').patches;
  expect(P.applyToCopy({ id: 1 }, { name: 'a' })).toEqual({ id: null, name: 'a' });
});

test('a discriminator that holds no tag is named as the fault', () => {
  const { P } = transform(`
    union Pay = Card | Bank  type Card { kind: String!  n: Int }  type Bank { kind: String!  n: Int }  type Order { pay: Pay }
    input P @patch(of: "Order", children: [{ of: "Pay", discriminator: "kind" }])`).patches;
  expect(() => P.apply({ pay: { kind: 0 } }, { pay: { card: { n: 1 } } })).toThrow(
    'Its "kind" is not loaded, or holds none of the tags "Card", "Bank".',
  );
});
