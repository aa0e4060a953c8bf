import { makeExecutableSchema } from '@graphql-tools/schema';
import { printSchemaWithDirectives } from '@graphql-tools/utils';
import {
  GraphQLID,
  GraphQLInputObjectType,
  GraphQLObjectType,
  GraphQLScalarType,
  GraphQLSchema,
  GraphQLString,
  graphql,
  lexicographicSortSchema,
  parse,
  printSchema,
  Source,
  subscribe,
  validateSchema,
} from 'graphql';
import {
  directiveTypeDefs,
  makePatchSchema,
  partial,
  patch,
  patchesOf,
  pick,
  transformSchema,
} from 'graphql-patch';
import { expect, test } from 'vitest';
import { thrownBy } from '../support/refusals.js';

const typeDefs = `
  directive @tag(name: String) on FIELD_DEFINITION | INPUT_FIELD_DEFINITION
  scalar Date
  enum Status { OPEN DONE }
  "A thing to do."
  type Task { id: ID! @property(name: "_id")  status: Status! @tag(name: "a")  due: Date @deprecated(reason: "Gone.")  file: File  shout: String! @computed }
  union File = Image | Video
  type Image { url: String! }
  type Video { seconds: Int! }
  input TaskPatch @patch(of: "Task") { reason: Status = DONE }
  input Filter { status: Status = OPEN  text: String @readonly }
  input StatusFilter @omit(of: "Filter", fields: [])
  type Query { status(filter: StatusFilter = { status: DONE }): Int }
  type Mutation { update(input: TaskPatch!): Task }
  type Subscription { ticks(input: TaskPatch): Int }
`;

function setUp() {
  const task = { _id: 1, status: 0, due: null, file: null };
  const inputs = [];
  const resolvers = {
    Date: new GraphQLScalarType({
      name: 'Date',
      parseValue: (text) => new Date(text),
      serialize: (date) => date.getUTCFullYear(),
    }),
    Status: { OPEN: 0, DONE: 1 },
    File: { __resolveType: (file) => ('url' in file ? 'Image' : 'Video') },
    Task: { shout: { resolve: () => 'Hey', extensions: { cost: 3 } } },
    Query: { status: (_, { filter }) => filter.status },
    Mutation: {
      update(_, { input }, __, info) {
        inputs.push(input);
        patchesOf(info.schema).TaskPatch.apply(task, input, { typeOf: () => 'Video' });
        return task;
      },
    },
    Subscription: {
      ticks: {
        async *subscribe() {
          yield { ticks: 1 };
        },
      },
    },
  };
  const built = makeExecutableSchema({ typeDefs: [directiveTypeDefs, typeDefs], resolvers });
  built.extensions = { owner: 'us' };
  return { built, schema: transformSchema(built), task, inputs };
}

test('publishes what makePatchSchema does, and leaves its argument alone', () => {
  const { built, schema } = setUp();
  const sorted = (each) => printSchema(lexicographicSortSchema(each));
  expect(validateSchema(schema)).toEqual([]);
  expect(sorted(schema)).toBe(sorted(makePatchSchema({ typeDefs })));
  expect(new Set(printSchemaWithDirectives(schema).match(/@\w+|GraphQLPatch/g))).toEqual(
    new Set(['@tag', '@deprecated', '@oneOf']),
  );
  expect(Object.keys(built.getType('TaskPatch').getFields())).toEqual(['reason']);
});

test('keeps resolvers, resolveType, scalars, internal enum values and extensions', async () => {
  const { schema, task, inputs } = setUp();
  const source =
    'mutation { update(input: { status: DONE, due: "2026-01-01", file: { video: { seconds: 5 } } }) { id status due shout file { __typename } } }';
  expect(await graphql({ schema, source })).toEqual({
    data: { update: { id: '1', status: 'DONE', due: 2026, shout: 'Hey', file: { __typename: 'Video' } } },
  });
  expect([task.status, task.due, inputs[0].reason]).toEqual([1, new Date('2026-01-01'), 1]);
  expect(await graphql({ schema, source: '{ status inner: status(filter: {}) }' })).toEqual({
    data: { status: 1, inner: 0 },
  });
  expect([schema.extensions.owner, schema.getType('Task').getFields().shout.extensions.cost]).toEqual([
    'us',
    3,
  ]);
});

test('keeps subscriptions, and guards them', async () => {
  const { schema } = setUp();
  const ticks = await subscribe({ schema, document: parse('subscription { ticks(input: {}) }') });
  expect((await ticks.next()).value).toEqual({ data: { ticks: 1 } });
  expect(
    (await subscribe({ schema, document: parse('subscription { ticks(input: { status: null }) }') })).errors,
  ).toHaveLength(1);
});

test('reads options, and directives in extensions, on a schema without SDL', () => {
  const User = new GraphQLObjectType({
    name: 'User',
    fields: {
      id: { type: GraphQLID },
      role: { type: GraphQLString, extensions: { directives: { readonly: {} } } },
    },
  });
  const UserPatch = new GraphQLInputObjectType({ name: 'UserPatch', fields: {} });
  const query = new GraphQLObjectType({
    name: 'Query',
    fields: { user: { type: User, args: { input: { type: UserPatch } } } },
  });
  const schema = transformSchema(new GraphQLSchema({ query }), {
    inputs: { UserPatch: patch('User'), Unused: patch('User') },
  });
  expect(Object.keys(schema.getQueryType().getFields().user.args[0].type.getFields())).toEqual(['id']);
  expect(Object.keys(patchesOf(schema))).toEqual(['Unused', 'UserPatch']);
  expect(printSchemaWithDirectives(schema)).not.toContain('@readonly');
});

test('shows a problem at its place in the SDL that the schema was built from', () => {
  const sdl = parse(new Source('type Query { a: Int }\ninput P @patch(of: "Qurey")', 'schema.graphql'));
  expect(
    thrownBy(() => transformSchema(makeExecutableSchema({ typeDefs: [directiveTypeDefs, sdl] }))).message,
  ).toBe('schema.graphql:2:20\nP names the unknown type "Qurey". Did you mean "Query"?');
  expect(() => transformSchema('type Query { a: Int }')).toThrow(
    'For SDL, use transform or makePatchSchema.',
  );
});

const fieldsOf = (schema, name) => Object.keys(schema.getType(name).getFields());

test('reads extensions.directives as a list, on fields, inputs and the schema', () => {
  const marked = (name, args?) => ({ type: GraphQLString, extensions: { directives: [{ name, args }] } });
  const User = new GraphQLObjectType({
    name: 'User',
    fields: { name: marked('property', { name: 'n' }), role: marked('readonly'), cost: marked('hidden') },
  });
  const X = new GraphQLInputObjectType({
    name: 'X',
    fields: {},
    extensions: { directives: [{ name: 'patch', args: { of: 'User' } }] },
  });
  const link = {
    url: 'https://specs.apollo.dev/federation/v2.5',
    import: [{ name: '@inaccessible', as: '@hidden' }],
  };
  const schema = transformSchema(
    new GraphQLSchema({
      query: new GraphQLObjectType({
        name: 'Query',
        fields: { user: { type: User, args: { x: { type: X } } } },
      }),
      extensions: { directives: [{ name: 'link', args: link }] },
    }),
  );
  const user = { n: 'a' };
  patchesOf(schema).X.apply(user, { name: 'b' });
  expect([fieldsOf(schema, 'X'), user]).toEqual([['name'], { n: 'b' }]);
});

const firstPass = () =>
  makePatchSchema({
    typeDefs: `
      type Address { city: String  checked: Boolean @readonly }
      type Pet { id: ID!  name: String }
      type User { id: ID!  v: Int  name: String! @property(name: "n")  role: String @readonly  plan: String  address: Address  pets: [Pet!] }
      input X @patch(of: "User", version: "v", children: [{ of: "Pet", allow: [UPDATE] }]) { note: String }
      type Query { user(x: X): User }`,
    fields: { 'User.plan': { readonly: true } },
  });

test('later passes keep the marks of the first, and share its children', () => {
  const second = transformSchema(firstPass(), {
    inputs: { Y: patch('User') },
    fields: { 'User.role': { readonly: false } },
  });
  const third = transformSchema(second, { inputs: { Z: patch('User') } });
  const user = { id: 1, n: 'a', address: { city: 'A', checked: true } };
  patchesOf(third).Z.apply(user, { name: 'b', address: { city: 'B' } });
  expect(user).toEqual({ id: 1, n: 'b', address: { city: 'B', checked: true } });
  for (const name of ['Y', 'Z']) expect(fieldsOf(third, name)).toEqual(['id', 'v', 'name', 'address']);
  expect(validateSchema(third)).toEqual([]);
});

test('the inputs of the first pass keep their patches and their guards', async () => {
  const schema = transformSchema(firstPass(), { inputs: { Y: patch('User') } });
  const user = { id: 1, v: 1, n: 'a' };
  patchesOf(schema).X.apply(user, { v: 1, name: 'b' });
  expect(user).toEqual({ id: 1, v: 2, n: 'b' });
  expect((await graphql({ schema, source: '{ user(x: { name: null }) { id } }' })).errors).toHaveLength(1);
  expect(await graphql({ schema, source: '{ user { name } }', rootValue: { user } })).toEqual({
    data: { user: { name: 'b' } },
  });
});

test('an input derived from one of the first pass inherits its rules', () => {
  const inputs = { Y: partial('X'), City: pick('AddressPatch', ['city']) };
  const { Y, City } = patchesOf(transformSchema(firstPass(), { inputs }));
  const user = { id: 1, v: 1, n: 'a', pets: [] };
  Y.apply(user, { v: 1, name: 'b', note: 'Not stored.' });
  expect(user).toEqual({ id: 1, v: 2, n: 'b', pets: [] });
  expect(thrownBy(() => Y.apply(user, { pets: [{ name: 'Rex' }] })).issues[0].code).toBe('NOT_ALLOWED');
  expect(City.applyToCopy({ city: 'A' }, { city: 'B' })).toEqual({ city: 'B' });
});

test('the same options can be applied twice, but no pass reshapes an earlier input', () => {
  const options = { inputs: { Y: patch('User') } };
  const once = transformSchema(firstPass(), options);
  expect(printSchema(transformSchema(once, options))).toBe(printSchema(once));
  expect(() => transformSchema(once, { inputs: { Y: patch('User', { omit: ['name'] }) } })).toThrow(
    'an earlier pass gave that name to another shape',
  );
  expect(() => transformSchema(once, { fields: { 'User.name': { property: 'm' } } })).toThrow(
    'an earlier pass gave it "n"',
  );
});
