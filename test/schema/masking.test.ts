import { inspect } from 'node:util';
import { envelop, useEngine, useMaskedErrors, useSchema } from '@envelop/core';
import { makeExecutableSchema } from '@graphql-tools/schema';
import * as graphql from 'graphql';
import { guardInputs, PatchError, projection, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { serve } from '../support/http.js';
import { thrownBy } from '../support/refusals.js';

const { typeDefs, patches } = transform(`
  type User { id: ID!  name: String!  home: Home }
  type Home { city: String! }
  input UserPatch @patch(of: "User")
  type Query { now(input: UserPatch): Int  later(input: UserPatch): Int  user: User  misused: Int }
`);
const { UserPatch } = patches;
const unguarded = makeExecutableSchema({
  typeDefs,
  resolvers: {
    Query: {
      now: (_, { input }) => UserPatch.apply({ id: 1 }, input).length,
      later: async (_, { input }) => (await UserPatch.applyAsync({ id: 1 }, input)).length,
      user: (_, __, ___, { schema }) => projection(schema, 'User', { id: 1 }),
      misused: () => UserPatch.apply(undefined, {}),
    },
  },
});

function enveloped(schema) {
  const { execute } = envelop({ plugins: [useEngine(graphql), useSchema(schema), useMaskedErrors()] })();
  return (query) => execute({ schema, document: graphql.parse(query) });
}

describe.each([
  ['Envelop, guarded', () => enveloped(guardInputs(unguarded, patches))],
  ['Envelop, unguarded', () => enveloped(unguarded)],
  ['Yoga', () => serve(guardInputs(unguarded, patches))],
])('%s', (_, start) => {
  const errorOf = async (query) => (await (await start())(query)).errors[0];

  test.each([
    ['now', 'name: null', 'NULL_NOT_ALLOWED'],
    ['now', 'id: 2', 'KEY_MISMATCH'],
    ['later', 'id: 2', 'KEY_MISMATCH'],
  ])('shows the refusal of %s(%s)', async (field, input, code) => {
    expect(await errorOf(`{ ${field}(input: { ${input} }) }`)).toMatchObject({
      path: [field],
      locations: [{ line: 1, column: 3 }],
      extensions: { code: 'BAD_USER_INPUT', issues: [{ code }] },
    });
  });

  test('names the field that a projection lacks', async () => {
    expect((await errorOf('{ user { name } }')).message).toContain('"User.name" is not loaded');
  });

  test.each(['{ now(input: { home: { city: "Oslo" } }) }', '{ misused }'])(
    "masks the server's fault in %s",
    async (query) => {
      expect((await errorOf(query)).message).toBe('Unexpected error.');
    },
  );
});

test('an error has its own name for the code that catches it, also after it is logged', () => {
  const errors = [
    thrownBy(() => UserPatch.check({ name: null })),
    thrownBy(() => projection(unguarded, 'User', {}).name),
  ];
  for (const error of errors) expect(inspect(error) + JSON.stringify(error) + error).toContain(error.message);
  expect(errors.map(({ name }) => name)).toEqual(['PatchError', 'NotLoadedFieldError']);
});

test("a server's error hook finds the PatchError by instanceof", async () => {
  const { errors } = await enveloped(unguarded)('{ now(input: { id: 2 }) }');
  expect(errors[0].originalError).toBeInstanceOf(PatchError);
});

test("a projection's error is a valid response error where an executor sends it as it is", () => {
  expect(thrownBy(() => projection(unguarded, 'User', {}).name).toJSON()).toEqual({
    message: expect.stringContaining('"User.name" is not loaded'),
    extensions: { code: 'INTERNAL_SERVER_ERROR' },
  });
});
