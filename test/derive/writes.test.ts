import { readFileSync } from 'node:fs';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { printSchemaWithDirectives } from '@graphql-tools/utils';
import {
  buildSchema,
  GraphQLID,
  GraphQLInputObjectType,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  print,
  Source,
} from 'graphql';
import {
  directiveTypeDefs,
  makePatchSchema,
  patch,
  patchesOf,
  pick,
  transform,
  transformSchema,
} from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import { deriveError, inputsOf, outline, problemsOf, schemaErrors } from '../support/derived.js';
import { issuesOf } from '../support/refusals.js';

const modelOf = (patches) => patches[Symbol.for('graphql-patch.model')];

const TYPES = `
  type Issue { id: ID!  title: String!  body: String  words: [String!]!  assignee: User  tags: [Tag!]! }
  type User { id: ID!  login: String! }
  type Tag { id: ID!  name: String! }
  type Query { issue: Issue }
`;
const issue = () => ({ id: 1, title: 'a', body: null, words: [], assignee: null, tags: [] });
const load = { User: (ids) => ids.map((id) => ({ id })) };
const applied = (each, input) => each.applyToCopy(issue(), input, { load });
const update = (args, body) => `${TYPES} input Update @patch(of: "Issue", ${args}) { ${body} }`;

describe('a body field with @writes', () => {
  test('is published exactly as written, minus the directive', () => {
    const body = `"Its name." name: String = "x" @deprecated(reason: "No.") @mine  title2: String!`;
    const sdl = update('pick: []', body.replace('@mine', '@writes(field: "title") @mine'));
    expect(inputsOf(sdl)).toBe(inputsOf(`input Update { ${body} }`));
  });

  test('takes the place of its source field, unless pick names that too', () => {
    const body = 'key: ID @writes(field: "id")  text: String @writes(field: "body")';
    expect(outline(update('omit: ["words"]', body))).toEqual([
      'input Update { title: String key: ID text: String }',
    ]);
    const { Update } = transform(update('pick: ["id", "body"]', body)).patches;
    expect([applied(Update, { body: 'b' }).body, applied(Update, { text: 'c' }).body]).toEqual(['b', 'c']);
    expect(issuesOf(() => Update.check({ body: 'b', text: 'c' }))).toEqual(['INVALID_VALUE text']);
    for (const name of ['id', 'key'])
      expect(issuesOf(() => applied(Update, { [name]: '2' }))).toEqual([`KEY_MISMATCH ${name}`]);
  });

  test('may have the name of another source field', () => {
    const sdl = update('', 'title: String @writes(field: "body")  body: String @writes(field: "title")');
    expect(applied(transform(sdl).patches.Update, { title: 'b', body: 't' })).toEqual({
      ...issue(),
      title: 't',
      body: 'b',
    });
  });

  test('refuses the nulls that its source refuses, except that null adds nothing', () => {
    const { Update } = transform(
      update(
        'pick: []',
        `name: String @writes(field: "title")  all: [String] @writes(field: "words")
        more: [String] @writes(field: "words", op: ADD)  tagIds: [ID] @writes(field: "tags")`,
      ),
    ).patches;
    expect(issuesOf(() => Update.check({ name: null, all: [null], more: [null], tagIds: [null] }))).toEqual([
      'NULL_NOT_ALLOWED name',
      'NULL_NOT_ALLOWED all.0',
      'NULL_NOT_ALLOWED more.0',
      'NULL_NOT_ALLOWED tagIds.0',
    ]);
    expect(applied(Update, { more: null })).toEqual(issue());
  });

  test('starts a list on a new object, whether or not it adds to it', () => {
    const { Update } = transform(
      update('pick: ["title"]', 'more: [String!] @writes(field: "words", op: ADD)'),
    ).patches;
    const made = { title: 'a', body: null, assignee: null, tags: [] };
    expect(Update.create({ title: 'a' })).toEqual({ ...made, words: [] });
    expect(Update.create({ title: 'a', more: ['x'] })).toEqual({ ...made, words: ['x'] });
  });

  test('counts as a pick, of a field with arguments or a guard', () => {
    const { A } = transform(`
      type T { id: ID!  text(max: Int): String  pay: Int @authenticated }
      input A @patch(of: "T") { a: String @writes(field: "text")  b: Int @writes(field: "pay") }`).patches;
    expect(A.applyToCopy({ id: 1, text: null, pay: 0 }, { a: 'x', b: 1 })).toEqual({
      id: 1,
      text: 'x',
      pay: 1,
    });
  });

  test('writes a value through a hand-written input by the rules of that value', () => {
    const { A } = transform(`
      type T { home: Home  spot: Spot }  type Home { city: String  isChecked: Boolean @readonly }  type Spot { x: Int }
      input HomeIn { city: String  isChecked: Boolean }  input SpotIn { x: Int }
      input A @patch(of: "T") { address: HomeIn @writes(field: "home")  at: SpotIn @writes(field: "spot") }`).patches;
    const before = { home: { city: 'a', isChecked: false }, spot: null };
    expect(A.applyToCopy(before, { address: { city: 'b', isChecked: true }, at: { x: 1 } })).toEqual({
      home: { city: 'b', isChecked: false },
      spot: { x: 1 },
    });
  });

  test.each([
    ['String', 'ID'],
    ['ID', 'String'],
    ['String', 'URI'],
    ['URI', 'String'],
    ['Int', 'Float'],
    ['Few', 'All'],
    ['Few', 'String'],
    ['[String!]', 'JSON'],
    ['Hand', 'JSON'],
  ])('may take %s for %s', (sent, stored) => {
    const sdl = `scalar URI  scalar JSON  enum Few { A }  enum All { A B }  input Hand { a: Int }
      type T { x: ${stored} }  input A @patch(of: "T") { y: ${sent} @writes(field: "x") }`;
    expect(outline(sdl).at(-1)).toBe(`input A { y: ${sent} }`);
  });

  test('is inherited under its own name, and a derived input may add more', () => {
    const sdl = `${update('pick: []', 'name: String! @writes(field: "title")  who: ID @writes(field: "assignee")')}
      input Loose @partial(of: "Update") { text: String @writes(field: "body") }
      input Named @omit(of: "Update", fields: ["who"])`;
    const { Loose, Named } = transform(sdl).patches;
    expect(outline(sdl).slice(1)).toEqual([
      'input Loose { name: String who: ID text: String }',
      'input Named { name: String! }',
    ]);
    expect(applied(Loose, { who: '7', text: 'b' })).toEqual({ ...issue(), assignee: { id: '7' }, body: 'b' });
    expect(issuesOf(() => Loose.check({ name: null }))).toEqual(['NULL_NOT_ALLOWED name']);
    expect(Named.create({ name: 'n' })).toEqual({
      title: 'n',
      body: null,
      words: [],
      assignee: null,
      tags: [],
    });
  });

  test('reaches a child through use, its key included', () => {
    const { Update } = transform(`${TYPES}
      input TagUpdate @patch(of: "Tag") { tagId: ID @writes(field: "id")  label: String @writes(field: "name") }
      input Update @patch(of: "Issue", children: [{ of: "Tag", use: "TagUpdate", allow: [UPDATE] }])`).patches;
    const before = { ...issue(), tags: [{ id: 5, name: 'a' }] };
    expect(Update.applyToCopy(before, { tags: [{ tagId: '5', label: 'b' }] }).tags).toEqual([
      { id: 5, name: 'b' },
    ]);
  });

  test('links by the key that a child config names', () => {
    const { A } = transform(`type T { land: Land }  type Land { code: String! }
      input A @patch(of: "T", children: [{ of: "Land", key: ["code"] }]) { code: String @writes(field: "land") }`).patches;
    expect(A.applyToCopy({ land: null }, { code: 'NO' }, { load: { Land: () => [{ code: 'NO' }] } })).toEqual(
      { land: { code: 'NO' } },
    );
  });
});

describe('@writes is read', () => {
  const body = 'text: String @writes(field: "body")';
  const writesBody = (each) => expect(applied(each, { text: 'b' })).toEqual({ ...issue(), body: 'b' });

  test('from the config object as from the directive', () => {
    const writes = { names: { field: 'tags', op: 'ADD', by: 'name', createMissing: true } };
    const configured = transform(`${TYPES} input Update { names: [String!] }`, {
      inputs: { Update: patch('Issue', { writes }) },
    });
    const directed = transform(
      update('', 'names: [String!] @writes(field: "tags", op: ADD, by: "name", createMissing: true)'),
    );
    expect(print(configured.typeDefs)).toBe(print(directed.typeDefs));
    expect(modelOf(configured.patches)).toEqual(modelOf(directed.patches));
  });

  test('from an extension, a repeated input, and the body of a configured input', () => {
    writesBody(
      transform(`${TYPES} input Update @patch(of: "Issue") extend input Update { ${body} }`).patches.Update,
    );
    writesBody(transform([update('', body), update('', body)]).patches.Update);
    writesBody(
      transform(`${TYPES} input Update { ${body} }`, { inputs: { Update: pick('Issue', []) } }).patches
        .Update,
    );
  });

  test('with our definitions, which are not published', () => {
    expect(print(transform([directiveTypeDefs, update('', body)]).typeDefs)).toBe(
      print(transform(update('', body)).typeDefs),
    );
    const schema = transformSchema(buildSchema(directiveTypeDefs + update('', body)));
    expect(printSchemaWithDirectives(schema)).not.toMatch(/writes|GraphQLPatch/);
    writesBody(patchesOf(schema).Update);
  });

  test.each([[{ writes: { field: 'body' } }], [[{ name: 'writes', args: { field: 'body' } }]]])(
    'from the extensions of a code-first field: %j',
    (directives) => {
      const Issue = new GraphQLObjectType({
        name: 'Issue',
        fields: { id: { type: GraphQLID }, body: { type: GraphQLString } },
      });
      const Update = new GraphQLInputObjectType({
        name: 'Update',
        fields: { text: { type: GraphQLString, extensions: { directives } } },
      });
      const query = new GraphQLObjectType({
        name: 'Query',
        fields: { issue: { type: Issue, args: { input: { type: Update } } } },
      });
      const schema = transformSchema(new GraphQLSchema({ query }), { inputs: { Update: patch('Issue') } });
      expect(printSchemaWithDirectives(schema)).not.toContain('writes');
      writesBody(patchesOf(schema).Update);
    },
  );

  test('again in a second pass, whose model stays format 2', () => {
    const first = makePatchSchema({ typeDefs: update('', body) });
    const inputs = { Less: pick('Update', ['text']), Update: patch('Issue') };
    for (const each of ['Less', 'Update']) writesBody(patchesOf(transformSchema(first, { inputs }))[each]);
    const other = patchesOf(transformSchema(first, { inputs: { UserPatch: patch('User') } }));
    writesBody(other.Update);
    expect(modelOf(other).format).toBe(2);
  });

  test('only in the body of a derived input', () => {
    const sdl = 'type T { a: Int @writes(to: "log") }  input Hand { a: Int @writes(field: "a") }';
    expect(print(transform(`${sdl} input A @patch(of: "T")`).typeDefs).match(/@writes/g)).toHaveLength(2);
  });

  test('under directivePrefix in a schema that has its own, which it keeps', () => {
    const own = 'directive @writes(field: String!) on INPUT_FIELD_DEFINITION';
    const { typeDefs, patches } = transform([directiveTypeDefs, own, update('', body)]);
    expect(schemaErrors(typeDefs)).toEqual([]);
    expect(print(typeDefs)).toContain(body);
    expect(applied(patches.Update, { text: 'b' })).toEqual(issue());

    const sdl = `${own} ${TYPES} input Update @gpPatch(of: "Issue") { ${body} @gpWrites(field: "body") }`;
    const built = makeExecutableSchema({ typeDefs: sdl, assumeValidSDL: true });
    for (const schema of [
      makePatchSchema({ typeDefs: sdl, directivePrefix: 'gp' }),
      transformSchema(built, { directivePrefix: 'gp' }),
    ]) {
      expect(printSchemaWithDirectives(schema)).toContain(`${body}\n`);
      expect(schema.getDirective('writes')).toBeDefined();
      writesBody(patchesOf(schema).Update);
    }
  });

  test('only for fields of the body, and only once', () => {
    const writes = { txet: { field: 'title' }, text: { field: 'title' } };
    expect(
      problemsOf(`${TYPES} input Update { ${body} }`, {
        inputs: { Update: patch('Issue', { writes }) },
      }).sort(),
    ).toEqual([
      'CONFLICTING_CONFIG "Update.text" is told twice what it writes: by a directive and in options.inputs.Update.writes. Keep one.',
      'UNKNOWN_FIELD options.inputs.Update.writes names "txet", but the body of Update has no such field. Did you mean "text"?',
    ]);
  });
});

test.each(['writes', 'order'])(
  'reports every misuse of %s at once, each with its code, place and fix',
  async (name) => {
    const text = readFileSync(new URL(`../fixtures/misuse/${name}.graphql`, import.meta.url), 'utf8');
    const lines = deriveError(new Source(text)).errors.map(
      ({ extensions, message, locations: [{ line, column }] }) =>
        `${line}:${column} ${extensions.code}\n${message}\n`,
    );
    await expect(lines.join('\n')).toMatchFileSnapshot(`../fixtures/misuse/${name}.expected.txt`);
  },
);

test.each([
  [1, '', 'body: String'],
  [1, 'children: [{ of: "Tag", allow: [UPDATE, REMOVE] }]', 'x: Int'],
  [2, '', 'body: String @writes(field: "body")'],
  [2, 'children: [{ of: "Tag", allow: [MOVE] }]', 'x: Int'],
  [2, 'children: [{ of: "Tag", position: "rank" }]', 'x: Int'],
])('writes format %i for (%s) { %s }', (format, args, body) => {
  expect(modelOf(transform(update(args, body)).patches).format).toBe(format);
});

test('the property of a position is in no input below the one that declares it, under any name', () => {
  const sdl = `type Board { cards: [Card!]!  cover: Card }
    type Card { id: ID!  rank: Int! @property(name: "pos")  place: Int! @property(name: "pos") }
    input A @patch(of: "Board", deep: true, children: [{ of: "Card", field: "Board.cards", position: "rank" }])
    input B @patch(of: "Board", deep: true)`;
  expect(outline(sdl)).toEqual([
    'input A { cards: [ACardPatch!] cover: ACardPatch }',
    'input ACardPatch { id: ID }',
    'input B { cards: [CardPatch!] cover: CardPatch }',
    'input CardPatch { id: ID rank: Int place: Int }',
  ]);
  const { cards } = transform(sdl).patches.A.applyToCopy({ cards: [{ id: 1, pos: 4 }] }, { cards: [{}] });
  expect(cards).toEqual([{ id: 1, pos: 4 }, { pos: 5 }]);
});
