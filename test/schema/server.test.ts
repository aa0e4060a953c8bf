import { makeExecutableSchema } from '@graphql-tools/schema';
import { buildSchema, graphql, parse, printSchema, subscribe } from 'graphql';
import { guardInputs, makePatchSchema, patchesOf, transform } from 'graphql-patch';
import { expect, test, vi } from 'vitest';
import { serve } from '../support/http.js';

const typeDefs = `
  type User { id: ID! @property(name: "_id")  name: String!  nick: String @property(name: "n")  home: Home }
  type Home { city: String! }
  input UserPatch @patch(of: "User") { referrer: Wrapper }
  input Wrapper { users: [UserPatch!]  next: Wrapper }
  type Query { user: User }
  type Mutation { update(input: UserPatch!): User  many(inputs: [[UserPatch]], wrapper: Wrapper, home: HomePatch): Boolean }
  type Subscription { watch(input: UserPatch): Boolean }
`;

function setUp(user = { _id: 1, name: 'Ann', n: 'a', home: { city: 'Oslo' } }) {
  const many = vi.fn(() => true);
  const schema = makePatchSchema({
    typeDefs,
    resolvers: {
      User: { nick: ({ n }) => n.toUpperCase() },
      Mutation: {
        update(_, { input }, __, info) {
          patchesOf(info.schema).UserPatch.apply(user, input);
          return user;
        },
        many,
      },
    },
  });
  return { schema, many };
}

test('applies inputs written inline and sent as variables, and reads @property where there is no resolver', async () => {
  const send = await serve(setUp().schema);
  expect(
    await send('mutation { update(input: { id: 1, home: { city: "Bergen" } }) { id nick home { city } } }'),
  ).toEqual({
    data: { update: { id: '1', nick: 'A', home: { city: 'Bergen' } } },
  });
  expect(
    await send('mutation ($input: UserPatch!) { update(input: $input) { name } }', { input: { name: 'Bo' } }),
  ).toEqual({
    data: { update: { name: 'Bo' } },
  });
});

test("shows the client its own fault, and masks the server's", async () => {
  const send = await serve(setUp({ _id: 1 }).schema);
  const [refusal] = (await send('mutation { update(input: { id: 2 }) { id } }')).errors;
  expect(refusal.path).toEqual(['update']);
  expect(refusal.extensions).toEqual({
    code: 'BAD_USER_INPUT',
    issues: [{ code: 'KEY_MISMATCH', path: ['id'], message: expect.any(String) }],
  });
  expect((await send('mutation { update(input: { home: { city: "x" } }) { id } }')).errors[0].message).toBe(
    'Unexpected error.',
  );
});

test.each([
  ['home: { city: null }', 'city', ['city']],
  ['inputs: [null, [{}, { name: null }]]', 'inputs[1][1].name', ['name']],
  [
    'wrapper: { next: { users: [{ home: { city: null } }] } }',
    'wrapper.next.users[0].home.city',
    ['home', 'city'],
  ],
  ['inputs: [[{ referrer: { users: [{ name: null }] } }]]', 'inputs[0][0].referrer.users[0].name', ['name']],
])('checks %s before the resolver runs', async (args, place, path) => {
  const { schema, many } = setUp();
  const { errors } = await graphql({ schema, source: `mutation { many(${args}) }` });
  expect(errors[0].message.split(':')[0]).toBe(place);
  expect(errors[0].extensions.issues).toMatchObject([{ code: 'NULL_NOT_ALLOWED', path }]);
  expect(many).not.toHaveBeenCalled();
});

test('checks the arguments of a subscription before it starts', async () => {
  const { errors } = await subscribe({
    schema: setUp().schema,
    document: parse('subscription { watch(input: { name: null }) }'),
  });
  expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
});

test('guardInputs guards a schema built elsewhere, and leaves that one as it is', async () => {
  const { typeDefs: document, patches } = transform(typeDefs);
  const plain = makeExecutableSchema({ typeDefs: document });
  const guarded = guardInputs(plain, patches);
  const run = (schema, city) =>
    graphql({
      schema,
      source: `mutation { many(home: { city: ${city} }) }`,
      rootValue: { many: () => true },
    });

  expect(await run(guarded, '"Oslo"')).toEqual({ data: { many: true } });
  expect((await run(guarded, 'null')).errors).toHaveLength(1);
  expect(await run(plain, 'null')).toEqual({ data: { many: true } });
  expect(patchesOf(guarded)).toBe(patches);
  expect(() => guardInputs(plain, { ...patches })).toThrow('not a copy of them');
});

test('publishes none of our directives, and keeps @oneOf', () => {
  const schema = makePatchSchema({
    typeDefs: [typeDefs, 'union Place = Home input PlacePatch @patch(of: "Place")'],
  });
  expect(printSchema(schema).match(/@\w+/g)).toEqual(['@oneOf']);
});

test('says what is wrong with a misspelt option, and with a schema that has no patches', () => {
  expect(() => makePatchSchema({ typeDefs, resolver: {} })).toThrow('options has no setting "resolver"');
  expect(() => patchesOf(buildSchema('type Query { a: Int }'))).toThrow('This schema has no patches.');
});
