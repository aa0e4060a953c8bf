import assert from 'node:assert';
import { graphql } from 'graphql';
import { complete, extraFields, makePatchSchema, patchesOf, projection } from 'graphql-patch';
import { expect, test } from 'vitest';
import { issuesOf } from '../support/refusals.js';

const schema = makePatchSchema({
  typeDefs: `
    type User {
      id: ID! @property(name: "_id")
      nick: String @property(name: "n")
      email: String @property(name: "publicEmail")
      home: Home @property(name: "h")
      pets: [Pet!]!
      toy: Toy
    }
    type Home { city: String! @property(name: "c")  zip: String @property(name: "z") }
    type Pet { id: ID! @property(name: "_id")  name: String! @property(name: "n") }
    union Toy = Ball | Bone
    type Ball { size: Int }
    type Bone { size: Int }
    input UserPatch @patch(of: "User", children: [{ of: "Pet" }])
    type Query { user: User }
  `,
  resolvers: { User: { nick: ({ n }) => n.toUpperCase() } },
});
const { UserPatch } = patchesOf(schema);
const document = { _id: 1, n: 'ann', h: { c: 'Oslo' }, pets: [{ _id: 2, n: 'Rex' }], toy: { size: 1 } };
const listed = {
  id: '1',
  nick: 'ann',
  home: { city: 'Oslo' },
  pets: [{ id: '2', name: 'Rex' }],
  toy: { size: 1 },
};
const completed = () => complete(projection(schema, 'User', document, { typeOf: () => 'Bone' }));
const query = (user, fields) => graphql({ schema, source: `{ user { ${fields} } }`, rootValue: { user } });

test('lists only GraphQL names', () => {
  expect(completed()).toStrictEqual(listed);
  assert.deepStrictEqual(completed(), listed);
  expect(extraFields(projection(schema, 'User', completed()))).toEqual({});
});

test('can be returned from a resolver, with @property fields and union members at any level', async () => {
  expect(await query(completed(), 'id nick home { city zip } pets { id name } toy { __typename }')).toEqual({
    data: {
      user: { ...listed, nick: 'ANN', home: { city: 'Oslo', zip: null }, toy: { __typename: 'Bone' } },
    },
  });
});

test("a @property field of any other object never falls back to the field's name", async () => {
  expect(await query({ email: 'private@example.com' }, 'email')).toEqual({ data: { user: { email: null } } });
});

test('can be patched, in place and as a copy', async () => {
  const input = {
    id: '1',
    nick: 'bo',
    home: { zip: '1' },
    pets: [{ id: '2', name: 'Max' }],
    toy: { bone: { size: 2 } },
  };
  const patched = {
    id: '1',
    nick: 'bo',
    home: { city: 'Oslo', zip: '1' },
    pets: input.pets,
    toy: { size: 2 },
  };
  const [user, original] = [completed(), completed()];
  UserPatch.apply(user, input);
  for (const result of [user, UserPatch.applyToCopy(original, input)]) {
    expect(result).toStrictEqual(patched);
    expect(
      (await query(result, 'id home { city zip } pets { id name } toy { ... on Bone { size } }')).data.user,
    ).toEqual({ ...patched, nick: undefined });
  }
  expect(original).toStrictEqual(listed);
  expect(issuesOf(() => UserPatch.apply(user, { id: '9' }))).toEqual(['KEY_MISMATCH id']);
});

test('is as it was after a save that fails', async () => {
  const user = completed();
  const adapter = { describe: () => 'column', save: () => Promise.reject(new Error('Down.')) };
  await expect(UserPatch.save(user, { nick: 'bo', email: 'a@example.com' }, { adapter })).rejects.toThrow(
    'Down.',
  );
  expect(user).toStrictEqual(listed);
  UserPatch.apply(user, { email: 'b@example.com' });
  expect(user).toStrictEqual({ ...listed, email: 'b@example.com' });
});
