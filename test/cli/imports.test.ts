import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GraphQLFileLoader } from '@graphql-tools/graphql-file-loader';
import { loadSchema } from '@graphql-tools/load';
import { buildSchema, introspectionFromSchema, lexicographicSortSchema, printSchema } from 'graphql';
import { describe, expect, test } from 'vitest';
import { cli, folder, run, start } from '../support/processes.js';

const sorted = (schema) => printSchema(lexicographicSortSchema(schema));
const build = (files, args = ['main.graphql']) => run(cli, ['build', ...args], { cwd: folder(files) });
const failure = (text) => ({ code: 1, stdout: '', stderr: expect.stringContaining(text) });

describe('# import', () => {
  const LIBRARY = {
    'lib/posts.graphql': `# import User from "./users.graphql"
      type Query { posts: [Post]  drafts: [Draft] }  type Post { by: User }  type Draft { text: String }`,
    'lib/users.graphql': `# import Post from './posts.graphql'
      interface Named { name: String }  type User implements Named { name: String  posts: [Post] }`,
    'lib/index.graphql': '#import "./posts.graphql"',
  };

  test.each([
    '# import Post from "./lib/posts.graphql"\ntype Query { post: Post }',
    '# import Query.posts from "./lib/posts.graphql"\ntype Query { a: Int }',
    '# import Query.*, Draft from "lib/posts.graphql";\ntype Query { a: Draft }',
    '# import * from "./lib/index.graphql"\ntype Query { a: Int }',
  ])('takes what graphql-tools takes for %j', async (main) => {
    const cwd = folder({ ...LIBRARY, 'main.graphql': main });
    const { stdout, stderr } = await run(cli, ['build', 'main.graphql'], { cwd });
    const stock = await loadSchema(join(cwd, 'main.graphql'), { loaders: [new GraphQLFileLoader()] });
    expect(stderr).toBe('');
    expect(sorted(buildSchema(stdout))).toBe(sorted(stock));
  });

  test('brings the source of an imported input, from a package and in UTF-16', async () => {
    const sdl = 'type A { a: Int  b: Int @readonly } type Unused { a: Int } input P @patch(of: "A")';
    const { stdout } = await build({
      'main.graphql':
        '# import P from "shared/a.graphql"\n# import these by hand\n"""\n# import "./none"\n"""\nscalar S',
      'node_modules/shared/a.graphql': Buffer.from(`\ufeff${sdl}`, 'utf16le'),
    });
    expect(stdout.split('scalar S')[1]).toBe(
      '\n\ntype A {\n  a: Int\n  b: Int\n}\n\ninput P {\n  a: Int\n}\n',
    );
  });

  test.each([
    [{}, 'Cannot read a.graphql: there is no such file. It is imported at main.graphql:2.'],
    [{ 'a.graphql': 'scalar B' }, 'main.graphql:2 imports A from a file that does not define it.'],
    [{ 'a.graphql': '\n\ntype A {' }, 'a.graphql:3:9'],
    [{ 'a.graphql': '\n\ninput A @patch(of: "B")' }, 'a.graphql:3:20'],
  ])('names the place of a fault in %j', async (files, message) => {
    expect(await build({ ...files, 'main.graphql': '\n# import A from "./a.graphql"\nscalar S' })).toEqual(
      failure(message),
    );
  });

  test('need not resolve for operations, or for types that the given files define', async () => {
    const files = {
      'a.graphql': '# import B from "~/b.graphql"\ntype Query { b: B }',
      'b.graphql': 'scalar B',
      'query.graphql': '#import "~/fragment.graphql"\n{ ...F }',
    };
    expect(await build(files, ['.'])).toMatchObject({ code: 0, stderr: '' });
  });

  test('makes a file a source, which --out does not overwrite', async () => {
    const cwd = folder({ 'main.graphql': '# import "./a.graphql"\nscalar S', 'a.graphql': 'scalar A' });
    expect(await run(cli, ['build', 'main.graphql', '--out', 'a.graphql'], { cwd })).toEqual(
      failure('so it is a source'),
    );
    expect(readFileSync(join(cwd, 'a.graphql'), 'utf8')).toBe('scalar A');
  });

  test('is followed by --watch, also to a file that is not there yet', async () => {
    const cwd = folder({ 'main.graphql': '# import "./a.graphql"\nscalar S' });
    const { until } = start(cli, ['build', 'main.graphql', '--out', 'out.graphql', '--watch'], { cwd });
    await until(/no such file[\s\S]*Watching/);
    for (const name of ['A', 'Other']) {
      writeFileSync(join(cwd, 'a.graphql'), `scalar ${name}`);
      await until(/Built/);
      expect(readFileSync(join(cwd, 'out.graphql'), 'utf8')).toBe(`scalar S\n\nscalar ${name}\n`);
    }
  });
});

describe('a .json file', () => {
  const sdl = 'type Query {\n  a: Int\n}\n';

  test('is read as the result of an introspection query', async () => {
    const json = JSON.stringify(introspectionFromSchema(buildSchema(sdl)));
    const { stdout } = await build({ 'a.json': Buffer.from(`\ufeff${json}`, 'utf16le') }, ['a.json']);
    expect(stdout).toBe(sdl);
  });

  test.each([
    ['{', 'its syntax is not valid'],
    ['{ "errors": [] }', 'it has no "__schema"'],
    ['{ "__schema": {} }', 'its schema is not complete'],
  ])('is refused if it holds %s', async (json, cause) => {
    expect(await build({ 'a.json': json }, ['a.json'])).toEqual(failure(`Cannot read a.json: ${cause}`));
  });
});

test('build joins repeated definitions, as a server does', async () => {
  const shared = 'scalar Date enum Size { S } union Any = User';
  const { stdout } = await build(
    {
      'a.graphql': `${shared} type User { name: String } type Query { a: User }`,
      'b.graphql': `${shared} type User { born: Date } type Query { b(input: P): User } input P @patch(of: "User")`,
    },
    ['.'],
  );
  const fields = (name) => Object.keys(buildSchema(stdout).getType(name).getFields());
  expect([fields('Query'), fields('P')]).toEqual([
    ['a', 'b'],
    ['name', 'born'],
  ]);
});
