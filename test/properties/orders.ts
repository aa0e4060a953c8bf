import fc from 'fast-check';
import { transform } from 'graphql-patch';

/** A schema with every kind of field, and generators of its entities and inputs. */
export const typeDefs = `
  scalar JSON
  type Order {
    id: ID!
    title: String!
    note: String
    count: Int
    tags: [String!]
    meta: JSON
    address: Address
    label: Label
    stops: [Stop!]
    payment: Payment
    cover: Cover
    watchers: [User!]!
    lines: [Line!]!
    steps: [Step!]!
    pets: [Pet!]!
    secret: String! @readonly
  }
  type Address { city: String!  floor: Int  geo: Stop  secret: String @readonly }
  type Label { text: String!  size: Int }
  type Stop { x: Int!  y: Int }
  union Payment = Card | Bank
  type Card { number: Int!  holder: String }
  type Bank { iban: Int! }
  type Cover { id: ID!  url: String!  secret: String @readonly }
  type User { id: ID! }
  type Line { id: ID!  name: String!  size: Int  lines: [Line!]!  secret: String @readonly }
  type Step { id: ID!  name: String!  size: Int }
  union Pet = Dog | Cat
  type Dog { id: ID!  size: Int }
  type Cat { id: ID!  name: String! }
  input OrderPatch @patch(of: "Order", merge: ["meta"], children: [
    { of: "Label", mode: REPLACE }
    { of: "Cover", allow: [CREATE, UPDATE, REMOVE] }
    { of: "User", mode: LINK }
    { of: "Line", field: "Order.lines", allow: [CREATE, UPSERT, REMOVE] }
    { of: "Line", field: "Line.lines", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Step", mode: REPLACE, allow: [CREATE, UPSERT, REMOVE] }
    { of: "Pet", allow: [CREATE, UPSERT, REMOVE] }
  ])
  type Query { order(input: OrderPatch!): Boolean }
`;

export const users = [1, 2, 3].map((id) => Object.freeze({ id }));
export const orderPatch = transform(typeDefs).patches.OrderPatch.with({
  load: { User: (ids) => users.filter(({ id }) => ids.includes(String(id))) },
});

const text = fc.constantFrom('', 'a', 'b');
const int = fc.integer({ min: 0, max: 2 });
const maybe = (arbitrary, freq = 4) => fc.option(arbitrary, { freq });
const whole = (model) => fc.record(model, { noNullPrototype: true });
const some = (model, requiredKeys = []) => fc.record(model, { requiredKeys });
const few = (arbitrary) => fc.array(arbitrary, { maxLength: 2 });
const json = (nulls) => {
  const leaf = fc.constantFrom(0, 'a', false, [1], ...nulls);
  const object = (value, keys) => fc.dictionary(fc.constantFrom(...keys), value, { noNullPrototype: true });
  return fc
    .tuple(object(leaf, ['a', 'b']), object(object(leaf, ['a', 'b']), ['c', 'd']))
    .map(([flat, nested]) => ({ ...flat, ...nested }));
};
/** Items for some of the keys 1 to 3, in order. */
const keyed = (item, ids = fc.subarray([1, 2, 3])) =>
  fc
    .tuple(ids, fc.array(item, { minLength: 3, maxLength: 3 }))
    .map(([keys, items]) => keys.map((id, index) => ({ ...items[index], id })));

const stop = whole({ x: int, y: maybe(int) });
const line = (lines) => whole({ name: text, size: maybe(int), lines, secret: fc.constant('s') });

export const orders = whole({
  id: fc.constant(1),
  title: text,
  note: maybe(text),
  count: maybe(int),
  tags: maybe(few(text)),
  meta: maybe(json([])),
  address: maybe(whole({ city: text, floor: maybe(int), geo: maybe(stop), secret: fc.constant('s') })),
  label: maybe(whole({ text, size: maybe(int) })),
  stops: maybe(few(stop)),
  payment: maybe(
    fc.oneof(
      whole({ __typename: fc.constant('Card'), number: int, holder: maybe(text) }),
      whole({ __typename: fc.constant('Bank'), iban: int }),
    ),
  ),
  cover: maybe(whole({ id: fc.constant(1), url: text, secret: fc.constant('s') }), 8),
  watchers: fc.shuffledSubarray(users),
  lines: keyed(
    line(keyed(line(fc.constant([])), fc.constant([1, 2]))),
    fc.constantFrom([1, 2], [1, 2], [1, 2, 3]),
  ),
  steps: keyed(whole({ name: text, size: maybe(int) }), fc.shuffledSubarray([1, 2, 3])),
  pets: fc.tuple(maybe(int), text).map(([size, name]) => [
    { __typename: 'Dog', id: 1, size },
    { __typename: 'Cat', id: 1, name },
  ]),
  secret: fc.constant('s'),
}).map((order) => ({ ...structuredClone(order), watchers: order.watchers }));

/** Inputs that mostly fit those entities. With `wild`, more of them lack fields, hold nulls and name strangers. */
export function orderInputs({ wild = false } = {}) {
  const rarely = (rare, usual) =>
    fc.oneof({ weight: 1, arbitrary: rare }, { weight: wild ? 12 : 40, arbitrary: usual });
  const needed = (arbitrary) => (wild ? rarely(fc.constant(null), arbitrary) : arbitrary);
  const object = (model, keys) => rarely(some(model), some(model, keys));
  const clearable = (arbitrary) => maybe(arbitrary, 10);
  const id = rarely(fc.constantFrom('3', '4'), fc.constantFrom('1', '2'));
  const distinct = (item, key = (each) => each.id ?? Symbol()) =>
    wild
      ? rarely(few(item), fc.uniqueArray(item, { maxLength: 3, selector: key }))
      : fc.uniqueArray(item, { maxLength: 2, selector: key });
  const item = (model, keys, key = id) =>
    fc.oneof(
      { weight: 8, arbitrary: object({ id: key, ...model }, ['id', ...keys]) },
      { weight: 3, arbitrary: object(model, keys) },
      { weight: 1, arbitrary: whole({ id: key, _remove: fc.constant(true) }) },
    );
  const stopInput = some({ x: int, y: maybe(int) }, ['x']);
  const name = needed(text);
  const one = fc.constant('1');
  const pet = fc.oneof(
    whole({ dog: item({ size: maybe(int) }, [], one) }),
    whole({ cat: item({ name }, ['name'], one) }),
  );

  const full = some({
    id: rarely(fc.constant(wild ? '2' : '1'), one),
    title: needed(text),
    note: maybe(text),
    count: maybe(int),
    tags: maybe(few(text)),
    meta: clearable(json([null])),
    address: clearable(
      object({ city: needed(text), floor: maybe(int), geo: clearable(stopInput) }, ['city']),
    ),
    label: maybe(some({ text, size: maybe(int) }, ['text'])),
    stops: maybe(few(stopInput)),
    payment: clearable(
      fc.oneof(
        { weight: 5, arbitrary: whole({ card: object({ number: int, holder: maybe(text) }, ['number']) }) },
        { weight: 1, arbitrary: whole({ bank: object({ iban: int }, ['iban']) }) },
      ),
    ),
    cover: clearable(rarely(some({ id, url: text }), some({ url: text }, ['url']))),
    watchers: rarely(fc.array(id, { maxLength: 2 }), fc.shuffledSubarray(['1', '2', '3'])),
    lines: distinct(
      item({ name, size: maybe(int), lines: distinct(item({ name, size: maybe(int) }, ['name'])) }, ['name']),
    ),
    steps: rarely(
      distinct(object({ id, name, size: maybe(int) }, ['name'])),
      fc
        .tuple(fc.shuffledSubarray(['1', '2'], { minLength: 2 }), text, few(some({ name: text }, ['name'])))
        .map(([ids, each, added]) => [...ids.map((key) => ({ id: key, name: each })), ...added]),
    ),
    pets: distinct(pet, (each) => (Object.values(each)[0].id ? Object.keys(each)[0] : Symbol())),
  }).map(withoutStrangeChildren);
  // Real patches touch a few fields, and full ones would nearly always conflict somewhere.
  return fc
    .tuple(full, fc.array(fc.boolean(), { minLength: 15, maxLength: 15 }))
    .map(([input, kept]) => Object.fromEntries(Object.entries(input).filter((_, index) => kept[index])));

  // A new line has no children to name.
  function withoutStrangeChildren(input) {
    if (wild || !input.lines) return input;
    return {
      ...input,
      lines: input.lines.map(({ lines, ...rest }) => (rest.id && lines ? { ...rest, lines } : rest)),
    };
  }
}
