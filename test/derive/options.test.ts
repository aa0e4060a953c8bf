import { buildSchema, Kind, parse, print, Source } from 'graphql';
import { directiveTypeDefs, omit, partial, patch, pick, required, transform } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deriveError, inputsOf, outline, problemsOf, schemaErrors } from '../support/derived.js';
import { deepFreeze } from '../support/refusals.js';

const types = `
  type User { id: ID!  name: String!  createdAt: String!  home: Home  pets: [Pet!]!  homes: [Home!] }
  type Home { city: String! }
  type Pet { id: ID!  name: String! }
`;

describe('the config object', () => {
  test('says all that the directives say', () => {
    const byDirectives = `${types.replace('createdAt: String!', '$& @readonly')}
      input A @patch(of: "User", omit: ["name"], required: ["id"], children: [{ of: "Pet", allow: [REMOVE] }])
      input B @pick(of: "User", fields: ["name"]) { password: String! }
      input C @omit(of: "User", fields: ["id"], deep: true)
      input D @partial(of: "B")
      input E @required(of: "A", fields: ["home"])`;
    const options = {
      inputs: {
        A: patch('User', { omit: ['name'], required: ['id'], children: [{ of: 'Pet', allow: ['REMOVE'] }] }),
        B: pick('User', ['name']),
        C: omit('User', ['id'], { deep: true }),
        D: partial('B'),
        E: required('A', ['home']),
      },
      fields: { 'User.createdAt': { readonly: true } },
    };
    expect(JSON.parse(JSON.stringify(options))).toStrictEqual(options);
    expect(outline(`${types} input B { password: String! }`, options).sort()).toEqual(
      outline(byDirectives).sort(),
    );
  });

  test('sets the suffixes of children', () => {
    const options = { suffixes: { partial: 'Update', complete: 'Data' } };
    expect(
      outline(
        `${types} input UserUpdate @patch(of: "User", omit: ["createdAt"], children: [{ of: "Pet" }])`,
        options,
      ),
    ).toEqual([
      'input UserUpdate { id: ID name: String home: HomeUpdate pets: [UserPetUpdate!] homes: [HomeData!] }',
      'input HomeUpdate { city: String }',
      'input UserPetUpdate { id: ID name: String }',
      'input HomeData { city: String! }',
    ]);
  });

  test('renames our directives for a schema that owns one of the names', () => {
    const sdl = `
      directive @readonly(role: String) on FIELD_DEFINITION
      type User { name: String @readonly(role: "guest")  role: String @gpReadonly }
      input UserPatch @gpPatch(of: "User")`;
    const printed = print(transform(sdl, { directivePrefix: 'gp' }).typeDefs);
    expect(printed).toContain('name: String @readonly(role: "guest")\n  role: String\n');
    expect(printed).toContain('input UserPatch {\n  name: String\n}');
    expect(problemsOf(sdl)).toContain(
      "INVALID_CONFIG The schema defines its own @readonly, a name that graphql-patch uses. Set directivePrefix (such as 'gp') to rename ours.",
    );
  });

  test('leaves @oneOf off on request', () => {
    const sdl = `${types} union Thing = Home input ThingPatch @patch(of: "Thing")`;
    expect(outline(sdl, { oneOf: false })[0]).toBe('input ThingPatch { home: HomePatch }');
  });

  test('is refused, all at once, where it is wrong', () => {
    const options = {
      sufixes: {},
      oneOf: 'no',
      limits: { maxDepth: 100_000, maxItems: 0 },
      fields: { 'User.nmae': { readonly: true }, 'Usr.id': {}, name: {}, 'User.id': { readOnly: true } },
      inputs: { 'not a name': patch('User'), User: patch('Home'), Raw: { of: 'User' }, Twice: patch('Pet') },
    };
    expect(problemsOf(`${types} input Twice @patch(of: "Pet")`, options).sort()).toEqual([
      'INVALID_CONFIG A key of options.inputs must be a GraphQL name (letters, digits and _, with no digit or __ in front), not "not a name".',
      'INVALID_CONFIG Twice is declared twice: by @patch and in options.inputs. Keep one.',
      'INVALID_CONFIG options has no setting "sufixes". Did you mean "suffixes"?',
      'INVALID_CONFIG options.fields names the field "name". Write it as "Type.field".',
      'INVALID_CONFIG options.fields.User.id has no setting "readOnly". Did you mean "readonly"?',
      'INVALID_CONFIG options.inputs.Raw must be the result of a builder, or an object whose kind is one of patch, pick, omit, partial, required, not an object.',
      'INVALID_CONFIG options.limits.maxDepth must be a whole number from 1 to 500, not 100000.',
      'INVALID_CONFIG options.limits.maxItems must be a whole number from 1 to 9007199254740991, not 0.',
      'INVALID_CONFIG options.oneOf must be true or false, not "no".',
      'NAME_COLLISION User is declared as a derived input, but another type has that name. Rename one.',
      'UNKNOWN_FIELD options.fields names "User.nmae", but User has no field of that name. Did you mean "name"?',
      'UNKNOWN_TYPE options.fields names "Usr.id", but there is no source type "Usr". Did you mean "User"?',
    ]);
  });
});

describe('transform', () => {
  const input = 'input UserPatch @patch(of: "User", pick: ["name", "home"])';

  test('takes text, sources, documents and arrays of them', () => {
    const expected = inputsOf(types + input);
    expect(inputsOf(new Source(types + input))).toBe(expected);
    expect(inputsOf([parse(input), [new Source(types)], '', '# only a comment'])).toBe(expected);
  });

  test('never changes its argument', () => {
    const document = deepFreeze(
      parse(`${types} ${input} extend type User { age: Int @readonly }`, { noLocation: true }),
    );
    expect(Object.keys(transform(document).patches)).toEqual(['UserPatch', 'HomePatch']);
  });

  test('only strips our directives when there is nothing to derive', () => {
    const sdl = 'type User @key(fields: "id") { id: ID! @property(name: "_id") @shareable }';
    const { typeDefs, patches } = transform([directiveTypeDefs, sdl]);
    expect(print(typeDefs)).toBe('type User @key(fields: "id") {\n  id: ID! @shareable\n}');
    expect(patches).toEqual({});
  });

  test('leaves a valid schema when the directive definitions are included', () => {
    const sdl = `${directiveTypeDefs} ${types} ${input}`;
    expect(buildSchema(sdl).getDirective('patch').args[0].description).toMatch(/type to derive from/);
    const { typeDefs } = transform(sdl);
    expect(typeDefs.definitions.filter(({ kind }) => kind === Kind.DIRECTIVE_DEFINITION)).toEqual([]);
    expect(print(typeDefs)).not.toContain('GraphQLPatch');
    expect(schemaErrors(typeDefs)).toEqual([]);
  });

  test('follows a schema definition that renames the root types', () => {
    const sdl = `schema { query: Root } type Root { ok: Boolean } type Query { text: String }
      type Search { query: Query  root: Root } input SearchPatch @patch(of: "Search")`;
    expect(outline(sdl)[0]).toBe('input SearchPatch { query: QueryPatch }');
  });

  test('names the file of each problem, syntax errors too', () => {
    const error = deriveError([new Source('type A {', 'a.graphql'), new Source('\ninput B @', 'b.graphql')]);
    expect(error.message).toBe(
      'a.graphql:1:9\nSyntax Error: Expected Name, found <EOF>.\n\nb.graphql:2:10\nSyntax Error: Expected Name, found <EOF>.',
    );
  });

  test('points a built schema to transformSchema', () => {
    expect(problemsOf(buildSchema(types))[0]).toMatch(
      /^INVALID_CONFIG typeDefs must be .* use transformSchema\.$/,
    );
  });
});
