import fc from 'fast-check';
import { transform } from 'graphql-patch';

/** Schemas and generators for what orders lack: entities that are shared or cyclic, and hand-written @oneOf inputs. */
const { PersonPatch, ChoicePatch } = transform(`
  type Person { id: ID!  name: String!  boss: Person  friends: [Person!]! }
  input PersonPatch @patch(of: "Person", children: [
    { of: "Person", field: "Person.boss" }
    { of: "Person", field: "Person.friends", allow: [UPDATE, REMOVE] }
  ])

  input Range { from: Int!  to: Int }
  input Filter @oneOf { word: String  range: Range  sizes: [Int!] }
  input Choice { title: String  filter: Filter  filters: [Filter!] }
  input ChoicePatch @patch(of: "Choice")
`).patches;

export { ChoicePatch as choicePatch, PersonPatch as personPatch };

const IDS = [0, 1, 2, 3, 4, 5];
const whole = (model) => fc.record(model, { noNullPrototype: true });

/** People who refer to each other by index. */
export const networks = fc.array(
  whole({
    name: fc.constant('a'),
    boss: fc.option(fc.constantFrom(...IDS)),
    friends: fc.shuffledSubarray(IDS),
  }),
  { minLength: IDS.length, maxLength: IDS.length },
);

export function graphOf(network) {
  const people = network.map(({ name }, id) => ({ id, name }));
  for (const [id, { boss, friends }] of network.entries())
    Object.assign(people[id], { boss: people[boss] ?? null, friends: friends.map((index) => people[index]) });
  return people[0];
}

/** Everyone who can be reached from a person, without the cycles. */
export function stateOf(root) {
  const people = new Set([root]);
  for (const { boss, friends } of people) for (const other of [boss ?? root, ...friends]) people.add(other);
  return Array.from(people, ({ id, name, boss, friends }) => [
    id,
    name,
    boss?.id,
    friends.map((each) => each.id),
  ]);
}

const int = fc.integer({ min: 0, max: 2 });
const filter = fc.oneof(
  whole({ word: fc.constantFrom('a', 'b') }),
  whole({ range: whole({ from: int, to: fc.option(int) }) }),
  whole({ sizes: fc.array(int, { maxLength: 2 }) }),
);
const choice = {
  title: fc.option(fc.constantFrom('a', 'b')),
  filter: fc.option(filter),
  filters: fc.option(fc.array(filter, { maxLength: 2 })),
};
export const choices = whole(choice);
export const choiceInputs = fc.record(choice, { requiredKeys: [] });
