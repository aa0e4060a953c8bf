import assert from 'node:assert';
import { inspect } from 'node:util';
import { buildSchema, GraphQLScalarType } from 'graphql';
import {
  complete,
  directiveTypeDefs,
  extraFields,
  isLoaded,
  makePatchSchema,
  missingFields,
  NotLoadedFieldError,
  patchesOf,
  projection,
} from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { serve } from '../support/http.js';
import { deepFreeze, issuesOf, thrownBy } from '../support/refusals.js';

const typeDefs = `
  scalar Date
  scalar Cents
  enum Role { ADMIN MEMBER }
  type Team { id: ID! @property(name: "_id")  name: String!  motto: String  members: [User!]!  grid: [[Stamp]]  pet: Pet  owner: Actor  size: Int! @computed }
  interface Actor { name: String! }
  type User implements Actor { id: ID!  name: String!  email: String!  role: Role  pay: Cents  created: Stamp  team: Team  avatar(size: Int): String! }
  type Bot implements Actor { name: String!  then: String  toJSON: String  toString: String }
  type Stamp { at: Date!  by: String! }
  union Pet = Dog | Cat
  type Dog { kind: String!  tricks: Int! }
  type Cat { kind: String!  lives: Int! }
  input TeamPatch @patch(of: "Team", children: [
    { of: "User", field: "Team.members", allow: [CREATE, UPDATE, REMOVE] }
    { of: "Pet", discriminator: "kind" }
  ])
  type Query { team: Team }
`;
const scalar = (name, parseValue, serialize) => new GraphQLScalarType({ name, parseValue, serialize });
const refuse = () => assert.fail('Not this scalar.');
const resolvers = {
  Date: scalar(
    'Date',
    (text) => (typeof text === 'string' && Date.parse(text) ? new Date(text) : refuse()),
    (date) => date.toISOString(),
  ),
  Cents: scalar(
    'Cents',
    (euros) => euros * 100,
    (cents) => cents / 100,
  ),
  Role: { ADMIN: 1, MEMBER: 2 },
  Actor: { __resolveType: (actor) => ('email' in actor ? 'User' : undefined) },
  Query: {
    team: () => team({ _id: 1, motto: null, members: [{ name: 'Ann' }], pet: { kind: 'Cat', lives: 9 } }),
  },
};
const schema = makePatchSchema({ typeDefs, resolvers });
const team = (document, options?) => projection(schema, 'Team', deepFreeze(document), options);

describe('reading', () => {
  test('throws for a field that is not loaded, with its path, at every kind of level', () => {
    const loaded = team({
      members: [{}, { created: {} }],
      grid: [[null, {}]],
      pet: { kind: 'Dog' },
      owner: { email: 'a' },
    });
    const reads = [
      () => loaded.name,
      () => loaded.members[1].created.by,
      () => loaded.grid[0][1].at,
      () => loaded.pet.tricks,
      () => loaded.owner.id,
    ];
    const errors = reads.map(thrownBy);
    expect(errors.map((error) => error instanceof NotLoadedFieldError && error.path)).toEqual([
      'name',
      'members[1].created.by',
      'grid[0][1].at',
      'pet.tricks',
      'owner.id',
    ]);
    expect(errors[1].message).toBe(
      '"Stamp.by" is not loaded, at members[1].created.by. Load it, or ask isLoaded first.',
    );
    expect(loaded.undeclared).toBeUndefined();
  });

  test('counts null as loaded; assigning loads a field, and deleting unloads it', () => {
    const loaded = team({ motto: null, name: undefined });
    expect([loaded.motto, isLoaded(loaded, 'motto'), isLoaded(loaded, 'name')]).toEqual([null, true, false]);
    loaded.members = [{ name: 'Ann' }];
    delete loaded.motto;
    expect([
      isLoaded(loaded, 'members'),
      isLoaded(loaded, 'motto'),
      isLoaded(loaded.members[0], 'email'),
    ]).toEqual([true, false, false]);
    expect(() => loaded.motto).toThrow(NotLoadedFieldError);
    expect(() => isLoaded(loaded, 'nmae')).toThrow('Team has no field "nmae". Did you mean "name"?');
    expect(() => isLoaded({}, 'name')).toThrow('isLoaded takes a projection.');
  });

  test('exposes GraphQL names, reads @property names, and keeps unknown keys apart at each level', () => {
    const loaded = team({
      _id: 7n,
      __v: 3,
      members: [JSON.parse('{ "name": "Ann", "hash": "x", "__proto__": { "polluted": 1 } }')],
    });
    expect(loaded).toEqual({ id: '7', members: [{ name: 'Ann' }] });
    expect([extraFields(loaded), Object.keys(extraFields(loaded.members[0]))]).toEqual([
      { __v: 3 },
      ['hash', '__proto__'],
    ]);
    expect(extraFields(loaded.members[0]).polluted).toBeUndefined();
    expect(projection(buildSchema(directiveTypeDefs + typeDefs), 'Team', { _id: 1 }).id).toBe('1');
  });

  test('tells members by discriminator, __typename, typeOf, class or the schema', () => {
    class Bot {}
    const kinds = [
      { pet: { kind: 'Cat' } },
      { pet: { __typename: 'Dog' } },
      { owner: new Bot() },
      { owner: { email: 'a' } },
    ].map((document) => Object.values(team(document))[0].__typename);
    expect(kinds).toEqual(['Cat', 'Dog', 'Bot', 'User']);
    expect(projection(schema, 'Pet', {}, { typeOf: () => 'Dog' }).__typename).toBe('Dog');
    expect(issuesOf(() => team({ pet: {} }))).toEqual(['INVALID_VALUE pet']);
  });

  test('runs methods and getters at any level, as long as the fields they read are loaded', () => {
    class User {
      greet() {
        this.greetings = (this.greetings ?? 0) + 1;
        return `Hi ${this.name}`;
      }
    }
    class Team {
      get name() {
        return `Team of ${this.members.length}`;
      }
    }
    const loaded = team({ members: [{ name: 'Ann' }, {}] }, { classes: { User, Team } });
    const [ann] = loaded.members;
    expect([loaded.name, ann.greet(), ann.greet(), ann.greetings, ann instanceof User]).toEqual([
      'Team of 2',
      'Hi Ann',
      'Hi Ann',
      2,
      true,
    ]);
    expect({ ...ann }).toEqual({ name: 'Ann' });
    expect(thrownBy(() => loaded.members[1].greet()).path).toBe('members[1].name');
    expect(missingFields(loaded, { deep: false })).toEqual(['id']);
  });

  test('fills in defaults by type', () => {
    const loaded = team({ members: [{}, { role: null }] }, { defaults: { User: { role: 'MEMBER' } } });
    expect(loaded.members).toEqual([{ role: 2 }, { role: null }]);
    expect(() => team({}, { defaults: { motto: 'x' } })).toThrow('The option "defaults" goes by type');
    expect(() => team({}, { validat: false })).toThrow('Did you mean "validate"?');
  });
});

describe('validation', () => {
  const bad = {
    _id: {},
    name: null,
    members: [{ role: 'KING', created: { at: 'never' } }, null, 5],
    grid: {},
  };

  test('passes values through their scalars, once', () => {
    const at = new Date('2026-01-01');
    const { members } = team({
      members: [
        { id: 1, role: 'ADMIN', pay: 2, created: { at: at.toISOString() } },
        { role: 2, created: { at } },
      ],
    });
    expect(members).toEqual([
      { id: '1', role: 1, pay: 200, created: { at } },
      { role: 2, created: { at } },
    ]);
    members[1].pay = members[0].pay;
    expect(members[1].pay).toBe(200);
  });

  test('reports every bad value with its path, also on assignment', () => {
    expect(issuesOf(() => team(bad)).sort()).toEqual([
      'INVALID_VALUE grid',
      'INVALID_VALUE id',
      'INVALID_VALUE members.0.created.at',
      'INVALID_VALUE members.0.role',
      'INVALID_VALUE members.2',
      'NULL_NOT_ALLOWED members.1',
      'NULL_NOT_ALLOWED name',
    ]);
    const loaded = team({ name: 'A' });
    expect(issuesOf(() => Object.assign(loaded, { name: 5 }))).toEqual(['INVALID_VALUE name']);
    expect(loaded.name).toBe('A');
  });

  test('can be turned off, which keeps values as they are until complete', () => {
    const loaded = team(bad, { validate: false });
    expect(loaded).toEqual({ id: {}, name: null, members: bad.members, grid: {} });
    expect(issuesOf(() => complete(loaded))).toEqual(
      expect.arrayContaining(['INVALID_VALUE id', 'NULL_NOT_ALLOWED name', 'INVALID_VALUE members.0.role']),
    );
  });
});

describe('completeness', () => {
  const ann = { id: '1', name: 'Ann', email: 'a@example.com' };

  test('lists absent non-null fields, but not computed ones or those with arguments', () => {
    const loaded = team({
      _id: 1,
      members: [ann, { ...ann, created: { at: '2026-01-01' } }],
      pet: { kind: 'Dog' },
    });
    expect(missingFields(loaded)).toEqual(['name', 'members[1].created.by', 'pet.tricks']);
    expect(missingFields(loaded, { deep: false })).toEqual(['name']);
    expect(issuesOf(() => complete(loaded)).sort()).toEqual([
      'MISSING_FIELD members.1.created.by',
      'MISSING_FIELD name',
      'MISSING_FIELD pet.tricks',
    ]);
  });

  test('gives a plain object without the extras', () => {
    const loaded = team({ _id: 1, name: 'A', extra: 1, members: [{ ...ann, pay: 1 }] });
    loaded.members.push({ ...ann, id: 2 });
    const plain = complete(loaded);
    expect(structuredClone(plain)).toStrictEqual({
      id: '1',
      name: 'A',
      members: [
        { ...ann, pay: 100 },
        { ...ann, id: '2' },
      ],
    });
    expect(plain.motto).toBeUndefined();
  });

  test('works on cyclic and very deep documents', () => {
    const cyclic = { _id: 1, name: 'A', members: [{ ...ann }] };
    cyclic.members[0].team = cyclic;
    const loaded = team(cyclic);
    expect([loaded.members[0].team === loaded, missingFields(loaded)]).toEqual([true, []]);
    const plain = complete(loaded);
    expect(plain.members[0].team).toBe(plain);
    expect(inspect(loaded, { depth: 5 })).toContain('[Circular');

    let deep = { _id: 1, members: [] };
    for (let level = 0; level < 50_000; level++)
      deep = { _id: 1, name: 'A', members: [{ ...ann, team: deep }] };
    expect(missingFields(projection(schema, 'Team', deep))).toEqual([
      `${'members[0].team.'.repeat(50_000)}name`,
    ]);
  });
});

test('shows its loaded fields to JSON, spread, console.log, await and matchers', async () => {
  const document = { name: 'A', members: [{ name: 'Ann' }], owner: { __typename: 'Bot', name: 'B' } };
  const loaded = team(document);
  expect(JSON.parse(JSON.stringify(loaded))).toEqual(document);
  expect({ ...loaded }).toStrictEqual(document);
  expect(inspect(loaded)).toBe(inspect(document));
  expect(await loaded.owner).toBe(loaded.owner);
  expect(loaded).toMatchObject({ members: [{ name: 'Ann' }] });
  expect(loaded).not.toEqual({ ...document, motto: 'x' });
  expect(() => expect(loaded).toEqual({ motto: 'x' })).toThrow(/to deeply equal/);
  assert.deepStrictEqual(loaded, document);
  expect(() => loaded.owner.toString).toThrow(NotLoadedFieldError);
});

describe('apply', () => {
  const { TeamPatch } = patchesOf(schema);
  const stored = () =>
    team({
      _id: 1,
      members: [{ id: 1, created: { by: 'x', note: 'extra' } }, { id: 2 }],
      pet: { kind: 'Dog' },
    });

  test('patches what is loaded, sets what is not, and leaves the rest unloaded', () => {
    const input = {
      id: '1',
      motto: 'Go',
      members: [
        { id: '1', pay: 300, created: { by: 'y' } },
        { id: '2', _remove: true },
        { name: 'Cy', email: 'c' },
      ],
      pet: { dog: { tricks: 1 } },
    };
    const [loaded, original] = [stored(), stored()];
    TeamPatch.apply(loaded, input);
    for (const result of [loaded, TeamPatch.applyToCopy(original, input)]) {
      expect(result).toMatchObject({
        motto: 'Go',
        members: [{ pay: 300, created: { by: 'y' } }, { name: 'Cy' }],
        pet: { tricks: 1 },
      });
      expect(missingFields(result)).toEqual([
        'name',
        'members[0].name',
        'members[0].email',
        'members[0].created.at',
        'members[1].id',
      ]);
      expect(extraFields(result.members[0].created)).toEqual({ note: 'extra' });
    }
    expect(original).toEqual(stored());
    expect(TeamPatch.toInput(original)).toEqual({
      id: '1',
      members: [{ id: '1', created: { by: 'x' } }, { id: '2' }],
      pet: { dog: {} },
    });
  });

  test('needs a relation to be loaded, and takes back its writes when one is refused', () => {
    expect(() => TeamPatch.apply(team({}), { members: [] })).toThrow(NotLoadedFieldError);
    const loaded = stored();
    expect(
      issuesOf(() => TeamPatch.apply(loaded, { motto: 'Go', members: [{ id: '1', role: 'KING' }] })),
    ).toEqual(['INVALID_VALUE members.0.role']);
    expect(loaded).toStrictEqual(stored());
  });
});

test('answers a query for loaded fields on a real server, and names an unloaded one', async () => {
  const send = await serve(schema);
  expect(await send('{ team { id motto members { name } pet { ... on Cat { lives } } } }')).toEqual({
    data: { team: { id: '1', motto: null, members: [{ name: 'Ann' }], pet: { lives: 9 } } },
  });
  expect((await send('{ team { members { role } } }')).errors).toMatchObject([
    {
      message: '"User.role" is not loaded, at members[0].role. Load it, or ask isLoaded first.',
      path: ['team', 'members', 0, 'role'],
    },
  ]);
});
