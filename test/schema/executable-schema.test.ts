import { makeExecutableSchema } from '@graphql-tools/schema';
import { buildSchema, graphql, lexicographicSortSchema, parse, printSchema, Source } from 'graphql';
import { directiveTypeDefs, makePatchSchema, patch, patchesOf } from 'graphql-patch';
import { describe, expect, test } from 'vitest';

const types = `
  interface Named { name: String! }
  # A comment
  type User implements Named { id: ID!  "What to call them" name: String!  nick: String }
  type Query { user: User }`;
const mutation = 'type Mutation { edit(input: UserPatch!): User }';
const declared = `${mutation} input UserPatch @patch(of: "User", pick: ["nick"])`;
const byHand = `${mutation} input UserPatch { nick: String }`;
const user = () => ({ id: 1, name: 'Ann', nick: 'A' });
const resolvers = { Query: { user }, Mutation: { edit: user } };

/** All that a client or a plugin can see of a schema, or why it was not built. */
async function outcome(make) {
  let schema;
  try {
    schema = make();
  } catch (error) {
    return error.message;
  }
  const source = 'mutation { edit(input: { nick: "B" }) { id name nick } }';
  return {
    sdl: printSchema(lexicographicSortSchema(schema)),
    result: JSON.stringify(await graphql({ schema, source })),
    extensions: [schema.extensions.owner, { ...schema.getType('UserPatch').extensions }],
    assumeValid: schema.toConfig().assumeValid,
  };
}

describe('makePatchSchema builds what makeExecutableSchema builds from the input written by hand', () => {
  test.each([
    ['a function', (input) => () => [types, input]],
    [
      'nested lists with gaps',
      (input) => [[new Source(types)], null, undefined, false, '', [() => parse(input)]],
    ],
    ['definition nodes', (input) => [...parse(types).definitions, input]],
    ['a schema in a list', (input) => [buildSchema(types), input]],
    [
      'functions that return each other',
      (input) => {
        const a = () => [types, b];
        const b = () => [input, a];
        return a;
      },
    ],
  ])('typeDefs as %s', async (_, form) => {
    const expected = await outcome(() => makeExecutableSchema({ typeDefs: form(byHand), resolvers }));
    expect(expected.result).toContain('Ann');
    expect(await outcome(() => makePatchSchema({ typeDefs: form(declared), resolvers }))).toEqual(expected);
  });

  const extensions = {
    schemaExtensions: { owner: 'us' },
    types: { UserPatch: { type: 'input', extensions: { cost: 1 }, fields: {} } },
  };
  const stray = { ...resolvers, Ghost: { a: user } };
  test.each([
    [
      'several resolver maps',
      { resolvers: [{ Query: { user } }, { Mutation: { edit: { resolve: user } } }] },
    ],
    ['a resolver for no type', { resolvers: stray }],
    [
      'that, ignored',
      { resolvers: stray, resolverValidationOptions: { requireResolversToMatchSchema: 'ignore' } },
    ],
    [
      'a missing resolver',
      { resolvers: {}, resolverValidationOptions: { requireResolversForArgs: 'error' } },
    ],
    [
      'inherited resolvers',
      { resolvers: { ...resolvers, Named: { name: () => 'Named' } }, inheritResolversFromInterfaces: true },
    ],
    ['updateResolversInPlace', { updateResolversInPlace: true }],
    ['schemaExtensions', { schemaExtensions: [extensions] }],
    ['defaultFieldResolver', { defaultFieldResolver: (_, __, ___, { fieldName }) => fieldName }],
    ['commentDescriptions', { commentDescriptions: true }],
    ['assumeValid', { assumeValid: true }],
    ['an unknown directive', {}, 'extend type User @unknown'],
    ['that, with assumeValidSDL', { assumeValidSDL: true }, 'extend type User @unknown'],
    [
      'legacy parse options',
      {
        allowLegacySDLEmptyFields: true,
        allowLegacySDLImplementsInterfaces: true,
        experimentalFragmentVariables: true,
      },
    ],
  ])('%s', async (_, options, more = '') => {
    expect(
      await outcome(() => makePatchSchema({ typeDefs: [types, declared, more], resolvers, ...options })),
    ).toEqual(
      await outcome(() => makeExecutableSchema({ typeDefs: [types, byHand, more], resolvers, ...options })),
    );
  });

  test.each([true, false])('noLocation: %s', (noLocation) => {
    for (const typeDefs of [types, new Source(types)]) {
      const [ours, theirs] = [makePatchSchema, makeExecutableSchema].map(
        (make) => make({ typeDefs, noLocation }).getType('User').astNode.loc?.start,
      );
      expect(ours).toBe(theirs);
    }
  });
});

const refusedName = async (schema) =>
  (await graphql({ schema, source: 'mutation { edit(input: { name: null }) { id } }' })).errors[0].extensions
    .issues;
const whole = [types, mutation, 'input UserPatch @patch(of: "User")'];

test('a schema as typeDefs keeps its resolvers, takes more, and is guarded', async () => {
  const typeDefs = makeExecutableSchema({
    typeDefs: [directiveTypeDefs, ...whole],
    resolvers: { Query: { user } },
  });
  const schema = makePatchSchema({
    typeDefs,
    resolvers: { Mutation: { edit: user }, User: { nick: () => 'Z' } },
  });
  expect(await graphql({ schema, source: '{ user { name nick } }' })).toEqual({
    data: { user: { name: 'Ann', nick: 'Z' } },
  });
  expect(await refusedName(schema)).toMatchObject([{ code: 'NULL_NOT_ALLOWED' }]);
});

test('a derived schema among the typeDefs keeps its rules, and two are refused', async () => {
  const first = makePatchSchema({ typeDefs: whole });
  const schema = makePatchSchema({ typeDefs: [first, 'input Other @patch(of: "User")'], resolvers });
  expect(Object.keys(patchesOf(schema)).sort()).toEqual(['Other', 'UserPatch']);
  expect(await refusedName(schema)).toMatchObject([{ code: 'NULL_NOT_ALLOWED' }]);
  expect(() => makePatchSchema({ typeDefs: [first, schema] })).toThrow('several schemas');
});

test.each([
  ['SDL', types],
  ['a schema', buildSchema(types)],
])(
  'with %s, defaultFieldResolver is asked for the @property, and a typo in an option is an error',
  async (_, typeDefs) => {
    const schema = makePatchSchema({
      typeDefs,
      resolvers: { Query: { user: () => new Map([['full_name', 'Ann']]) } },
      defaultFieldResolver: (row, _args, _context, { fieldName }) => row.get(fieldName),
      inputs: { UserPatch: patch('User') },
      fields: { 'User.name': { property: 'full_name' } },
    });
    expect(await graphql({ schema, source: '{ user { name } }' })).toEqual({
      data: { user: { name: 'Ann' } },
    });
    expect(() => makePatchSchema({ typeDefs, schemaExtension: [] })).toThrow(
      'options has no setting "schemaExtension". Did you mean "schemaExtensions"?',
    );
  },
);
