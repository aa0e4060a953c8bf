import { createRequire } from 'node:module';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { graphql } from 'graphql';
import * as imported from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { thrownBy } from '../support/refusals.js';

const required = createRequire(import.meta.url)('graphql-patch');
const typeDefs = `
  type User { id: ID! @property(name: "_id")  name: String!  home: Home }
  type Home { city: String! }
  input UserPatch @patch(of: "User")
  type Query { users(inputs: [UserPatch!]): Int }
`;

describe.each([
  ['imported', imported, required],
  ['required', required, imported],
])('what the %s build makes', (_, maker, other) => {
  const schema = maker.makePatchSchema({ typeDefs });
  const { UserPatch } = other.patchesOf(schema);

  test("is an instance of the other's error class, and of no other class", () => {
    const errors = [
      thrownBy(() => UserPatch.check({ name: null })),
      thrownBy(() => maker.transform('input A @patch(of: "B")')),
      thrownBy(() => UserPatch.apply({}, { home: { city: 'Oslo' } })),
      thrownBy(() => maker.projection(schema, 'User', {}).name),
      new Error('Another.'),
      null,
    ];
    const classes = ['PatchError', 'DeriveError', 'NotLoadedFieldError'];
    expect(errors.map((error) => classes.filter((name) => error instanceof other[name]))).toEqual([
      ['PatchError'],
      ['DeriveError'],
      ['NotLoadedFieldError'],
      ['NotLoadedFieldError'],
      [],
      [],
    ]);
  });

  test.each(['PatchError', 'DeriveError', 'NotLoadedFieldError'])('can be a subclass of %s', (name) => {
    class Mine extends maker[name] {}
    const [mine, base] = [new Mine([]), new maker[name]([])];
    expect([mine instanceof Mine, mine instanceof other[name], base instanceof Mine]).toEqual([
      true,
      true,
      false,
    ]);
  });

  test('is a projection to the other', () => {
    const user = maker.projection(schema, 'User', { _id: 1, extra: 2 });
    expect([other.isLoaded(user, 'id'), other.missingFields(user), other.extraFields(user)]).toEqual([
      true,
      ['name'],
      { extra: 2 },
    ]);
    const home = other.projection(schema, 'Home', { city: 'Oslo' });
    user.home = home;
    expect(user.home).toBe(home);
    other.transform(typeDefs).patches.UserPatch.apply(user, { name: 'Ann', home: { city: 'Bergen' } });
    expect(other.complete(user)).toEqual({ id: '1', name: 'Ann', home: { city: 'Bergen' } });
  });

  test('can guard a schema through the other', async () => {
    const derived = maker.transform(typeDefs);
    const guarded = other.guardInputs(makeExecutableSchema({ typeDefs: derived.typeDefs }), derived.patches);
    const { errors } = await graphql({ schema: guarded, source: '{ users(inputs: [{}, { name: null }]) }' });
    expect(errors[0].message).toMatch(/^inputs\[1\]\.name: /);
  });
});
