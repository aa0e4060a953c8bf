import { createServer } from 'node:http';
import { buildSchema, graphql, introspectionFromSchema } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { bin, CLEAN, run, typeCheck } from '../support/processes.js';
import { generate, loader, plugins } from './generate.js';

const generates = {
  'generated.ts': { plugins },
  'out.graphql': { plugins: ['schema-ast'], config: { includeDirectives: true } },
};
const fieldsOf = (sdl, name) => Object.keys(buildSchema(sdl).getType(name).getFields());

/** A server on loopback, and the `authorization` header of each request to it. */
async function serve(sdl) {
  const tokens = [];
  const server = createServer(async (request, response) => {
    tokens.push(request.headers.authorization);
    const { query } = JSON.parse(Buffer.concat(await request.toArray()).toString());
    response.setHeader('content-type', 'application/json');
    response.end(JSON.stringify(await graphql({ schema: buildSchema(sdl), source: query })));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return { url: `http://127.0.0.1:${server.address().port}/graphql`, tokens };
}

test.each([
  ['with our loader', { loader }],
  ['without it', {}],
])('inputs derive from introspection, a URL, code, imports and inline SDL %s', async (_, options) => {
  const first = await serve('type A { a: Int } type Query { a: A }');
  const second = await serve('type B { b: Int } type Query { b: B }');
  const introspection = introspectionFromSchema(buildSchema('type C { c: Int } type Query { c: C }'));
  const { code, output, read } = await generate(
    {
      'c.json': JSON.stringify({ data: introspection }),
      'd.mjs': 'export const typeDefs = "type D { d: Int }";',
      'e.graphql': 'type E { e: Int  secret: Int @readonly }',
      'shared/g.graphql': 'type G { g: Int } type Unused { u: Int }',
      'inputs.graphql': `# import G from "@shared/g.graphql"\n${[...'ABCDEFG'].map((type) => `input ${type}Patch @patch(of: "${type}")`).join('\n')}`,
    },
    {
      schema: [
        { 'type F { f: Int }': options },
        { [first.url]: { ...options, headers: { authorization: 'first' } } },
        { [second.url]: options },
        ...['c.json', 'd.mjs', 'e.graphql'].map((pointer) => ({ [pointer]: options })),
        { 'inputs.graphql': { loader, pathAliases: { mappings: { '@shared/*': './shared/*' } } } },
      ],
      generates,
    },
  );
  expect(code, output).toBe(0);
  const sdl = read('out.graphql');
  expect([...'ABCDEFG'].flatMap((type) => fieldsOf(sdl, `${type}Patch`))).toEqual([...'abcdefg']);
  expect(fieldsOf(sdl, 'Query')).toEqual([...'abc']);
  expect(sdl).not.toMatch(/@|Unused/);
  expect([new Set(first.tokens), new Set(second.tokens)]).toEqual([new Set(['first']), new Set([undefined])]);
});

test('a glob over code reads its tags, and runs none of it', async () => {
  const { code, output, read } = await generate(
    {
      'src/schema.js':
        'export default /* GraphQL */ `type A { a: Int } input P @patch(of: "A") type Query { a: A }`;',
      'src/start.js': 'process.exit(7);',
    },
    { schema: { 'src/*.js': { loader } }, generates },
  );
  expect(code, output).toBe(0);
  expect(fieldsOf(read('out.graphql'), 'P')).toEqual(['a']);
});

test.each([
  ['a plain pointer', 'schema.mjs'],
  [
    'our loader, beside other SDL',
    [{ 'schema.mjs': { loader } }, 'input Rename @pick(of: "User", fields: ["name"])'],
  ],
])('a code-first schema gets typed patches through %s', async (_, schema) => {
  const { cwd, code, output, read } = await generate(
    {
      'schema.mjs': `
        import * as g from 'graphql';
        import { patch, transformSchema } from 'graphql-patch';
        const Day = new g.GraphQLScalarType({ name: 'Day', extensions: { codegenScalarType: 'Date' } });
        const Size = new g.GraphQLEnumType({ name: 'Size', values: { SMALL: { value: 's' } } });
        const fields = { name: { type: new g.GraphQLNonNull(g.GraphQLString) }, role: { type: g.GraphQLString }, born: { type: Day }, size: { type: Size } };
        const query = new g.GraphQLObjectType({ name: 'Query', fields: { me: { type: new g.GraphQLObjectType({ name: 'User', fields }) } } });
        export const schema = transformSchema(new g.GraphQLSchema({ query }), {
          inputs: { UserPatch: patch('User') },
          fields: { 'User.role': { readonly: true }, 'User.name': { property: 'full_name' } },
        });`,
      'use.ts': `import type { GraphQLSchema } from 'graphql';
        import { patchesOf } from 'graphql-patch';
        import { patches, Size } from './generated.js';
        const row = { full_name: 'Ann', born: null as Date | null, size: null as Size | null };
        patches.UserPatch.apply(row, { name: 'Bo', size: Size.Small });
        console.log(JSON.stringify(row));
        // @ts-expect-error
        (schema: GraphQLSchema) => patchesOf<typeof patches>(schema).UserPatch.apply(row, { role: 'admin' });
        // @ts-expect-error
        () => patches.UserPatch.apply(row, { born: 1 });`,
    },
    { schema, generates },
  );
  expect(code, output).toBe(0);
  if (Array.isArray(schema)) expect(read('generated.ts')).toContain('readonly Rename: Patch$');
  expect(await typeCheck(cwd, ['use.ts'])).toEqual(CLEAN);
  expect(await run(bin('tsx'), ['use.ts'], { cwd })).toEqual({
    ...CLEAN,
    stdout: '{"full_name":"Bo","born":null,"size":"s"}\n',
  });
});
