import {
  chmodSync,
  lstatSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  symlinkSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { directiveTypeDefs } from 'graphql-patch';
import { describe, expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { githubText } from '../support/github.js';
import { CLEAN, cli, folder, root, run, start } from '../support/processes.js';

const TYPES = '"Größe 大小 🙂"\ntype User {\n  name: String\n}\n';
const INPUT = 'input UserPatch @patch(of: "User")\n';
const BUILT = `${TYPES}\n"Größe 大小 🙂"\ninput UserPatch {\n  name: String\n}\n`;
const BROKEN = 'input UserPatch @patch(of: "Usre")\n';

function project(files) {
  const cwd = folder(files);
  return {
    cwd,
    path: (name) => join(cwd, name),
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    run: (args, options = {}) =>
      run(cli, typeof args === 'string' ? args.split(' ') : args, { cwd, ...options }),
  };
}
const failure = (stderr, code = 1) => ({ code, stdout: '', stderr });

describe('build', () => {
  test('takes files, folders, globs and standard input, each file once', async () => {
    const { run } = project({
      'my schema (v1)/a.graphqls': TYPES,
      'my schema (v1)/deep/b.gql': INPUT,
      'my schema (v1)/empty.graphql': '',
      'my schema (v1)/notes.graphql': '# Only a comment\n',
      'my schema (v1)/query.graphql': '{ user { name } }',
      'my schema (v1)/node_modules/c.graphql': 'nonsense',
      'my schema (v1)/readme.md': 'nonsense',
      'code.ts': `export const typeDefs = /* GraphQL */ \`${INPUT}\`;`,
    });
    const types = 'my schema (v1)/a.graphqls';
    for (const args of [
      ['my schema (v1)'],
      [types, '**/*.gql', types],
      ['**/*.{graphqls,gql}'],
      [types, '-'],
      ['my schema (v1)', '!**/b.gql', 'code.ts'],
    ]) {
      expect(await run(['build', ...args], { input: INPUT })).toEqual({ ...CLEAN, stdout: BUILT });
    }
  });

  test('takes options from JSON and from a module', async () => {
    const options = JSON.stringify({ inputs: { UserPatch: { kind: 'patch', of: 'User' } } });
    const { run } = project({
      'a.graphql': TYPES,
      'c.json': `\uFEFF${options}`,
      'c.mjs': `export default ${options}`,
      'c.cjs': `module.exports = ${options}`,
      'bad.json': '{',
    });
    for (const config of ['c.json', 'c.mjs', 'c.cjs'])
      expect(await run(`build a.graphql --config ${config}`)).toEqual({ ...CLEAN, stdout: BUILT });
    expect((await run('build a.graphql --config bad.json')).stderr).toMatch(
      /^Cannot read bad.json: its syntax is not valid/,
    );
  });

  test('works with the shipped directive definitions in the schema', async () => {
    expect(readFileSync(join(root, 'directives.graphql'), 'utf8')).toBe(directiveTypeDefs);
    expect(
      await project({ 'a.graphql': TYPES + INPUT }).run(['build', join(root, 'directives.graphql'), '.']),
    ).toEqual({ ...CLEAN, stdout: BUILT });
  });

  test('shows each problem with its place and its line, and no stack trace', async () => {
    const { run } = project({
      'a.graphql': TYPES,
      'b.graphql': `\r\n\t${BROKEN}`,
      'c.ts': `const a = 1;\nconst b = gql\`${BROKEN}\`;`,
    });
    const message = 'UNKNOWN_TYPE\nUserPatch names the unknown type "Usre". Did you mean "User"?';
    expect(await run('build .')).toEqual(
      failure(`b.graphql:2:29 ${message}\n  2 | \t${BROKEN}    | \t${' '.repeat(27)}^\n\n1 problem.\n`),
    );
    expect((await run('build a.graphql c.ts')).stderr).toContain(`c.ts:2:42 ${message}`);
  });

  test('refuses to write SDL with a type that is missing, also where another is doubled', async () => {
    const { stderr } = await project({ 'a.graphql': `${TYPES}type User { age: Itn }` }).run('build .');
    expect(stderr.match(/^\S+ [A-Z_]+$/gm)).toEqual(['a.graphql:5:18 UNKNOWN_TYPE']);
  });
});

describe('--out', () => {
  test('is never read back as input, however it is named', async () => {
    const { run, read, cwd } = project({ 'a.graphql': TYPES + INPUT });
    for (const args of ['.', '.', '*.graphql', 'a.graphql ./out.graphql'])
      expect(await run(`build ${args} --out out.graphql`)).toEqual(CLEAN);
    expect([read('out.graphql'), readdirSync(cwd)]).toEqual([BUILT, ['a.graphql', 'out.graphql']]);
  });

  test('keeps the old file on failure, and never overwrites a source', async () => {
    const { run, read, cwd } = project({ 'a.graphql': TYPES, 'b.graphql': BROKEN, 'out.graphql': 'old' });
    expect((await run('build . --out out.graphql')).code).toBe(1);
    expect((await run('build a.graphql b.graphql --out b.graphql')).stderr).toContain(
      'it has graphql-patch directives, so it is a source',
    );
    expect(await run('build a.graphql --out .')).toEqual(failure('Cannot write .: it is a folder.\n'));
    expect([read('out.graphql'), read('b.graphql'), readdirSync(cwd)]).toEqual([
      'old',
      BROKEN,
      ['a.graphql', 'b.graphql', 'out.graphql'],
    ]);
  });

  test('makes folders, and keeps links and permissions', async () => {
    const { run, read, path } = project({ 'a.graphql': TYPES + INPUT, 'real.txt': 'old' });
    symlinkSync('real.txt', path('link.txt'));
    chmodSync(path('real.txt'), 0o600);
    for (const out of ['link.txt', 'new/folder/out.graphql']) await run(`build a.graphql --out ${out}`);
    expect([read('real.txt'), read('new/folder/out.graphql')]).toEqual([BUILT, BUILT]);
    expect([lstatSync(path('link.txt')).isSymbolicLink(), statSync(path('real.txt')).mode & 0o777]).toEqual([
      true,
      0o600,
    ]);
  });
});

test('--check fails on drift and shows it, but not on line ends', async () => {
  const stale = BUILT.replace(/name: String\n}\n$/, 'nick: String\n}\n');
  const { run, read } = project({
    'a.graphql': TYPES + INPUT,
    'crlf.txt': BUILT.replaceAll('\n', '\r\n'),
    'stale.txt': stale,
  });
  expect(await run('build a.graphql --check --out crlf.txt')).toEqual(CLEAN);
  expect(await run('build a.graphql --check --out none.txt')).toEqual(
    failure('none.txt does not exist. Run the same command without --check.\n'),
  );
  const { code, stdout, stderr } = await run('build a.graphql --check --out stale.txt');
  expect([code, stderr, read('stale.txt')]).toEqual([
    1,
    'stale.txt is out of date. Run the same command without --check.\n',
    stale,
  ]);
  expect(stdout).toContain(' input UserPatch {\n-  nick: String\n+  name: String\n }');
});

test('--watch follows edits, new files and the config, and survives errors', async () => {
  const { cwd, read, path } = project({
    'schema/a.graphql': TYPES,
    'schema/b.graphql': BROKEN,
    'c.mjs': 'export default {}',
  });
  const { until } = start(
    cli,
    ['build', 'schema', '--out', 'schema/out.graphql', '--watch', '--config', 'c.mjs'],
    { cwd },
  );
  await until(/UNKNOWN_TYPE.*Watching/s);
  writeFileSync(path('schema/b.graphql'), INPUT);
  await until(/Built schema\/out.graphql/);
  expect(read('schema/out.graphql')).toBe(BUILT);

  writeFileSync(path('schema/c.graphql'), 'type {');
  await until(/Syntax Error/);
  expect(read('schema/out.graphql')).toBe(BUILT);
  rmSync(path('schema/c.graphql'));
  writeFileSync(path('c.mjs'), 'export default { inputs: { More: { kind: "patch", of: "User" } } }');
  await expect.poll(() => read('schema/out.graphql'), { timeout: 30_000 }).toContain('input More');
});

describe('files as people save them', () => {
  const text = TYPES + INPUT;
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16 LE', utf16(`\uFEFF${text}`)],
    ['UTF-16 BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 without a mark', utf16(text)],
  ])('give the same result with %s', async (_, content) => {
    const { run } = project({ 'a.graphql': content });
    expect(await run('build a.graphql')).toEqual({ ...CLEAN, stdout: BUILT });
    expect(await run('build -', { input: content })).toEqual({ ...CLEAN, stdout: BUILT });
  });

  test('are named, each with its cause, when they are not text', async () => {
    const { run } = project({
      'a.graphql': Buffer.from('type A { a: Int }\n"Größe" scalar B', 'latin1'),
      'b.graphql': Buffer.from([0x50, 0x4b, 3, 4, 0, 0]),
      'c.graphql': utf16(`\uFEFF${text}`).subarray(0, -1),
      'd.graphql': Buffer.from([0xff, 0xfe, 0, 0, 0x74, 0, 0, 0]),
    });
    const causes = [
      'a.graphql: line 2 is not valid UTF-8',
      'b.graphql: it holds zero bytes, so it is not text',
      'c.graphql: it is not valid UTF-16',
      'd.graphql: it is UTF-32',
    ];
    expect(await run('build .')).toEqual(
      failure(causes.map((cause) => `Cannot read ${cause}. Save it as UTF-8 text.\n`).join('')),
    );
  });

  test('are refused above 64 MB, unread, and so is an endless stream', async () => {
    const { run, path } = project({ 'huge.graphql': '' });
    truncateSync(path('huge.graphql'), 2 ** 36);
    for (const name of ['huge.graphql', '/dev/zero']) {
      expect(await run(`build ${name}`)).toEqual(
        failure(
          `Cannot read ${name}: it is larger than 64 MB. Check that it is the right file, or split it.\n`,
        ),
      );
    }
  });

  test.each([
    ['none.graphql', 'Cannot read none.graphql: there is no such file.'],
    ['*.gql', 'No file matches *.gql.'],
    ['docs', 'The folder docs holds no .graphql, .graphqls or .gql file.'],
    ['empty.graphql', 'There are no type definitions in empty.graphql.'],
  ])('are missed by name: %s', async (pattern, message) => {
    expect(await project({ 'docs/a.md': '', 'empty.graphql': '' }).run(['build', pattern])).toEqual(
      failure(`${message}\n`),
    );
  });
});

describe('explain', () => {
  const fixture = (name) => join(root, `test/fixtures/derive/${name}.graphql`);

  test('draws what a client can do, and gives the reason for all that is left out', async () => {
    const outputs = [];
    for (const name of ['left-out', 'keys', 'unions', 'child-configs', 'trees-and-cycles'])
      outputs.push((await run(cli, ['explain', fixture(name)])).stdout);
    await expect(outputs.join('\n')).toMatchFileSnapshot('../fixtures/explain.expected.txt');
  });

  test('draws what each body field writes, and the order and moves of lists', async () => {
    const outputs = [];
    for (const name of ['writes', 'connections', 'order-and-moves'])
      outputs.push((await run(cli, ['explain', fixture(name)])).stdout);
    await expect(outputs.join('\n')).toMatchFileSnapshot('../fixtures/explain-writes.expected.txt');
    const { stdout } = await run(cli, ['explain', fixture('writes'), '--json', '--input', 'IssueUpdate']);
    expect(JSON.parse(stdout).inputs[0].fields).toContainEqual({
      name: 'tagNames',
      type: '[String!]',
      role: 'link',
      can: ['link', 'create'],
      linksTo: 'Tag',
      writes: 'tags',
      by: 'name',
    });
  });

  test('warns of a connection whose paging a client can write', async () => {
    const input = `type Post { id: ID!  words: Words }  type PageInfo { hasNextPage: Boolean! }
      type Words { pageInfo: PageInfo!  totalCount: Int!  nodes: [String!]! }
      input A @patch(of: "Post")
      input B @patch(of: "Post", children: [{ of: "Words", pick: ["nodes"] }])`;
    expect((await run(cli, ['explain', '-'], { input })).stdout.match(/words: .*/g)).toEqual([
      'words: WordsPatch  merge  ! a connection with writable pageInfo, totalCount',
      'words: BWordsPatch  merge',
    ]);
    const { inputs } = JSON.parse((await run(cli, ['explain', '-', '--json'], { input })).stdout);
    expect(inputs[0].fields[1].writablePaging).toEqual(['pageInfo', 'totalCount']);
  });

  test('gives the same as data, for one input', async () => {
    const sdl = `type Post { id: ID!  blogId: ID  views: Int @readonly  replies: [Post!]! }
      input A @patch(of: "Post", omit: ["replies"])
      input B @patch(of: "Post", children: [{ of: "Post" }]) { token: String }`;
    const { stdout } = await run(cli, ['explain', '-', '--json', '--input', 'B'], { input: sdl });
    const leftOut = [{ name: 'views', reason: 'readonly', message: 'is @readonly' }];
    const own = [
      { name: 'id', type: 'ID', role: 'key', can: [] },
      { name: 'blogId', type: 'ID', role: 'scalar', can: ['write'], writableId: true },
    ];
    const replies = { name: 'replies', type: '[BPostPatch!]', role: 'entity', can: ['create', 'update'] };
    const child = {
      name: 'BPostPatch',
      source: 'Post',
      fields: [...own, { ...replies, sameAs: 'B.replies' }],
      leftOut,
    };
    expect(JSON.parse(stdout)).toEqual({
      inputs: [
        {
          name: 'B',
          source: 'Post',
          fields: [
            ...own,
            { ...replies, input: child },
            { name: 'token', type: 'String', role: 'unwritten', can: [] },
          ],
          leftOut,
        },
      ],
    });
    expect(await run(cli, ['explain', '-', '--input', 'b'], { input: sdl })).toEqual(
      failure('There is no derived input "b". Did you mean "B"?\n'),
    );
  });
});

describe('the command line', () => {
  test('has --help and --version', async () => {
    expect(await run(cli, ['--version'])).toEqual({ ...CLEAN, stdout: `${manifest.version}\n` });
    expect(await run(cli, ['build', '-h'])).toEqual({ ...CLEAN, stdout: expect.stringContaining('Usage:') });
  });

  test.each([
    [[], 'Give a command: build or explain.'],
    [['biuld'], 'There is no command "biuld". Did you mean "build"?'],
    [['build'], 'build needs schema files: a file, a folder, a glob, or - for standard input.'],
    [['build', 'a', '--wach'], 'build has no option --wach. Did you mean "--watch"?'],
    [['build', 'a', '--out', '--check'], '--out needs a value.'],
    [['build', 'a', '--check'], '--check needs --out, the file to check.'],
    [['build', '-', '--watch'], '--watch cannot watch standard input.'],
    [['explain', 'a', '--json=no'], '--json takes no value.'],
  ])('exits with 2 for %j', async (args, message) => {
    expect(await run(cli, args)).toEqual(failure(`${message}\nSee graphql-patch --help.\n`, 2));
  });

  test('has colours only where they are wanted, and never passes on those in a file', async () => {
    const hasColours = async (env) =>
      (await run(cli, ['build', '-'], { input: `${BROKEN.trim()} # \x1b[31m`, env })).stderr.includes('\x1b');
    const plain = { NO_COLOR: '', FORCE_COLOR: '' };
    expect([
      await hasColours(plain),
      await hasColours({ ...plain, FORCE_COLOR: '1' }),
      await hasColours({ NO_COLOR: '1', FORCE_COLOR: '1' }),
    ]).toEqual([false, true, false]);
  });

  test('writes all of a large schema to a pipe, and stops quietly when the reader does', async () => {
    const { cwd } = project({ 'a.graphql': `${githubText}\nscalar TheEnd` });
    const shell = (reader) =>
      run('bash', ['-c', `set -o pipefail; "$0" build a.graphql | ${reader}`, cli], { cwd });
    expect(await shell('tail -n 1')).toEqual({ ...CLEAN, stdout: 'scalar TheEnd\n' });
    expect(await shell('head -c 3')).toMatchObject({ code: 0, stderr: '' });
  });
});
