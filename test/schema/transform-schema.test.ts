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
import { directiveTypeDefs, makePatchSchema, patch, patchesOf, transformSchema } from 'graphql-patch';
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
