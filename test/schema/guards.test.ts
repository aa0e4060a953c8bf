import { makeExecutableSchema } from '@graphql-tools/schema';
import { graphql } from 'graphql';
import { makePatchSchema, patch, patchesOf, transformSchema } from 'graphql-patch';
import { expect, test } from 'vitest';
import { serve } from '../support/http.js';
import { issuesOf } from '../support/refusals.js';

const typeDefs = `
  type User { name: String! }
  type Payload { codes: [String!]! }
  input UserPatch { token: String }
  input Batch { users: [UserPatch!] }
  type Query { ok: Boolean }
  type Mutation { update(input: UserPatch, inputs: [UserPatch!], batch: Batch): Payload }
`;
const options = {
  inputs: { UserPatch: patch('User') },
  fields: { 'Payload.codes': { property: 'refusals' } },
};
const update = (_, { input }, __, { schema }) => ({
  refusals: issuesOf(() => patchesOf(schema).UserPatch.check(input)),
});
const resolvers = { Mutation: { update } };

test.each([
  ['input: { name: null }', ['input']],
  ['inputs: [{}, { name: null }]', ['inputs', 1]],
  ['batch: { users: [{ name: null }] }', ['batch', 'users', 0]],
])("a guard's issue for (%s) has the way to its input", async (args, argument) => {
  const send = await serve(makePatchSchema({ typeDefs, resolvers, ...options }));
  const { errors } = await send(`mutation { update(${args}) { codes } }`);
  expect(errors[0].extensions.issues).toEqual([
    { code: 'NULL_NOT_ALLOWED', path: ['name'], message: expect.any(String), argument },
  ]);
});

test.each([
  ['makePatchSchema', (all) => makePatchSchema({ typeDefs, resolvers, ...all })],
  ['transformSchema', (all) => transformSchema(makeExecutableSchema({ typeDefs, resolvers }), all)],
])('with guard: false, %s leaves the check to the resolver, and still reads @property', async (_, build) => {
  const source = 'mutation { update(input: { name: null }) { codes } }';
  expect(await graphql({ schema: build({ ...options, guard: false }), source })).toEqual({
    data: { update: { codes: ['NULL_NOT_ALLOWED name'] } },
  });
  expect((await graphql({ schema: build(options), source })).data).toEqual({ update: null });
  expect(() => build({ ...options, guard: 'no' })).toThrow('options.guard must be true or false');
});
