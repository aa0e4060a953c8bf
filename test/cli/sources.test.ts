import { linkSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLEAN, cli, folder, run } from '../support/processes.js';

const MAIN =
  'scalar Date type User { name: String } input UserPatch @patch(of: "User") type Query { user: User }';
const POST = 'type Post {\n  title: String\n}\n';

function project(files) {
  const cwd = folder({ 'schema/main.graphql': MAIN, ...files });
  const path = (name) => join(cwd, name);
  const build = (args) => run('sh', ['-c', `"$0" build ${args}`, cli], { cwd });
  async function expectToKeep(name, args, cause) {
    const before = readFileSync(path(name));
    expect(await build(args)).toEqual({ code: 1, stdout: '', stderr: expect.stringContaining(cause) });
    expect(readFileSync(path(name))).toEqual(before);
  }
  return { path, build, expectToKeep };
}

describe('--out does not overwrite', () => {
  test.each([
    'schema/main.graphql schema/post.graphql --out schema/post.graphql',
    'schema --out ./schema/../schema/post.graphql',
    '"**/*.graphql" --out schema/post.graphql',
    'schema --out missing/../schema/post.graphql',
    'schema --out symbolic.txt',
    'schema --out hard.txt',
    'linked --out schema/post.graphql',
    'schema/main.graphql - --out schema/post.graphql < schema/post.graphql',
  ])('a source without directives, in build %s', async (args) => {
    const { path, expectToKeep } = project({ 'schema/post.graphql': POST });
    symlinkSync('schema/post.graphql', path('symbolic.txt'));
    symlinkSync('schema', path('linked'));
    linkSync(path('schema/post.graphql'), path('hard.txt'));
    await expectToKeep('schema/post.graphql', args, 'so it is a source');
  });

  test.each([
    ['repeats a scalar and a root type', 'scalar Date\n\ntype Query {\n  today: Date\n}\n'],
    ['repeats a type to add a field', 'type User {\n  age: Int\n}\n'],
    ['repeats a type with its field', 'type User {\n  name: String\n  age: Int\n}\n'],
    ['only extends a type', 'extend type User {\n  age: Int\n}\n'],
    ['only adds to a derived input', 'input UserPatch {\n  code: Int\n}\n'],
    ['holds a query', '{\n  user {\n    name\n  }\n}\n'],
    ['has a syntax error', 'type Post { title: '],
    ['is not UTF-8', Buffer.from('"Größe" scalar Size', 'latin1')],
  ])('an input that %s', async (_, text) => {
    const { expectToKeep } = project({ 'schema/more.graphql': text });
    await expectToKeep('schema/more.graphql', 'schema --out schema/more.graphql', 'so it is a source');
  });

  test('a source that the others need, and says so', async () => {
    const { expectToKeep } = project({
      'schema/post.graphql': POST,
      'schema/b.graphql': 'input P @patch(of: "Post")',
    });
    await expectToKeep('schema/post.graphql', 'schema --out schema/post.graphql', 'so it was not read');
  });

  test('code, whether it is an input or not', async () => {
    const { expectToKeep } = project({ 'post.ts': `export const post = gql\`${POST}\`;` });
    for (const inputs of ['schema post.ts', 'schema'])
      await expectToKeep('post.ts', `${inputs} --out post.ts`, 'it holds code');
  });

  test('the config', async () => {
    const { expectToKeep } = project({ 'c.json': '{}' });
    await expectToKeep('c.json', 'schema --config c.json --out ./c.json', 'it is the --config file');
  });
});

test.each([
  ['a field is renamed', (built) => built, MAIN.replace('name', 'nick')],
  ['the input is renamed', (built) => built, MAIN.replace('UserPatch', 'UserUpdate')],
  ['its types are renamed', (built) => built, MAIN.replace(/\buser\b/gi, 'Person')],
  ['it is formatted', (built) => `# Generated\n${built.replaceAll('  ', '\t')}`, MAIN],
  ['it has a merge conflict', (built) => `<<<<<<< ours\n${built}=======\n>>>>>>> theirs\n`, MAIN],
  ['it is emptied', () => '', MAIN],
])('an earlier build among the inputs is replaced after %s', async (_, edit, source) => {
  const { path, build } = project({});
  writeFileSync(path('schema/all.graphql'), edit((await build('schema')).stdout));
  writeFileSync(path('schema/main.graphql'), source);
  expect(await build('schema/*.graphql --out schema/all.graphql')).toEqual(CLEAN);
  expect(readFileSync(path('schema/all.graphql'), 'utf8')).toBe((await build('schema/main.graphql')).stdout);
});

test('a file that is taken out of the inputs is no source', async () => {
  const { path, build } = project({ 'schema/all.graphql': POST });
  expect(await build('schema "!schema/all.graphql" --out schema/all.graphql')).toEqual(CLEAN);
  expect(readFileSync(path('schema/all.graphql'), 'utf8')).toContain('input UserPatch');
});
