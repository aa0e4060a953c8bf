import { patch, transform } from 'graphql-patch';

export const typeDefs = `
  scalar JSON
  scalar Date
  enum Size { SMALL LARGE }
  type Household {
    id: ID!
    name: String!
    motto: String
    rooms: Int
    rent: Float
    isOpen: Boolean
    size: Size
    since: Date
    tags: [String!]
    grid: [[Int]]
    extra: JSON
    address: Address
    phones: [Phone!]
    car: Car
    pets: [Pet!]!
    createdAt: String! @readonly
  }
  type Address { street: String!  city: String!  floor: Int  geo: Geo }
  type Geo { lat: Float!  lng: Float! }
  type Phone { number: String!  label: String }
  type Car { id: ID!  plate: String!  colour: String }
  type Pet { id: ID!  name: String!  chip: String  toys: [Toy!]! }
  type Toy { id: ID!  name: String! }
`;

export const ALL = ['CREATE', 'UPDATE', 'REMOVE'];

/** The Patch of a Household with these child configs. */
export function householdPatch(children = [], config = {}, options = {}) {
  return transform(typeDefs, {
    inputs: { HouseholdPatch: patch('Household', { children, ...config }) },
    ...options,
  }).patches.HouseholdPatch;
}

export function household() {
  return {
    id: 1,
    name: 'Home',
    motto: 'Hello',
    rooms: 3,
    rent: 1.5,
    isOpen: true,
    size: 'SMALL',
    since: new Date(0),
    tags: ['a'],
    grid: [[1]],
    extra: { a: { b: 1 } },
    address: { street: 'Main', city: 'Oslo', floor: 2, geo: { lat: 1, lng: 2 } },
    phones: [{ number: '1', label: null }],
    car: { id: 7, plate: 'X', colour: null },
    pets: [
      { id: 1, name: 'Rex', chip: 'c1', toys: [{ id: 5, name: 'Ball' }] },
      { id: 2, name: 'Tom', chip: null, toys: [] },
    ],
    createdAt: 'then',
  };
}

export const summary = (changes) =>
  changes.map(({ op, type, path }) => `${op} ${type} ${path.join('.')}`.trim());
