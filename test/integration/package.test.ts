import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { follow } from '../support/follow.js';
import { bin, CLEAN, folder, root, run } from '../support/processes.js';
import { installed, node24, tarball, vitestConfig } from './installed.js';

const use = `
  const { typeDefs, patches } = library.transform('type User { id: ID!  name: String! } input UserPatch @patch(of: "User")');
  const user = { id: 1, name: 'Ann' };
  patches.UserPatch.apply(user, { name: 'Bo' });
  const schema = library.makePatchSchema({ typeDefs: [typeDefs, 'type Query { user: User }'] });
  let refusal;
  try { patches.UserPatch.check({ name: null }); } catch (error) { refusal = error; }
  console.log(user.name, String(schema.getType('UserPatch')), refusal instanceof runtime.PatchError, refusal instanceof graphql.GraphQLError);`;

const names = { library: 'graphql-patch', runtime: 'graphql-patch/runtime', graphql: 'graphql' };
const scripts = {
  'use.mjs':
    Object.entries(names)
      .map(([name, from]) => `import * as ${name} from '${from}';`)
      .join('') + use,
  'use.cjs':
    Object.entries(names)
      .map(([name, from]) => `const ${name} = require('${from}');`)
      .join('') + use,
};

async function expectToWork(cwd, node = process.execPath) {
  for (const script of Object.keys(scripts)) {
    expect(await run(node, [script], { cwd })).toEqual({ ...CLEAN, stdout: 'Bo UserPatch true true\n' });
  }
}

test('publint and arethetypeswrong find nothing', async () => {
  for (const [tool, ...args] of [['publint', 'run', '--strict'], ['attw']]) {
    const { code, stdout } = await run(bin(tool), [...args, await tarball()]);
    expect(code, stdout).toBe(0);
  }
});

test('works from the tarball, through import and require, with few dependencies', async () => {
  const cwd = await installed(scripts, [await tarball(), 'graphql@16']);
  await expectToWork(cwd);
  expect(readdirSync(join(cwd, 'node_modules')).length).toBeLessThan(15);
  const input = 'type A { a: Int! } input APatch @patch(of: "A", partial: [])';
  const built = await run(
    'node_modules/.bin/graphql-patch',
    ['build', '-', 'node_modules/graphql-patch/directives.graphql'],
    { cwd, input },
  );
  expect(built).toEqual({ ...CLEAN, stdout: 'type A {\n  a: Int!\n}\n\ninput APatch {\n  a: Int!\n}\n' });
});

test('works from a git URL', async () => {
  await expectToWork(await installed(scripts, [`git+file://${root}`, 'graphql@16']));
});

test.each([
  [
    'graphql 16.9',
    [
      'graphql@16.9.0',
      '@graphql-codegen/cli@6',
      '@graphql-codegen/typescript@5',
      '@graphql-codegen/typescript-resolvers@5',
    ],
    false,
  ],
  [
    'graphql 17 with codegen 8 under Node 24',
    [
      'graphql@17',
      '@graphql-codegen/cli@8',
      '@graphql-codegen/typescript',
      '@graphql-codegen/typescript-resolvers',
    ],
    true,
  ],
])('works on %s', async (_, packages, needsNode24) => {
  const node = needsNode24 ? await node24() : process.execPath;
  const tests = ['test/derive', 'test/runtime', 'test/schema', 'test/projection'];
  const tools = [
    'typescript@5',
    '@types/node@20',
    'vitest@4',
    'graphql-yoga@5',
    'fast-check@4',
    'json-merge-patch',
    'zod',
    'valibot',
    'dataloader',
    'mongoose@8',
    'graphql-tag',
    '@envelop/core@5',
    '@octokit/graphql-schema',
  ];
  const cwd = await installed(
    { ...scripts, 'vitest.config.js': vitestConfig },
    [await tarball(), ...packages, ...tools],
    ['--legacy-peer-deps'],
  );
  await expectToWork(cwd, node);
  await follow('README.md', { cwd: folder({}, cwd), node, isInstalled: true });

  // The library's own tests, against the packed package.
  for (const path of [...tests, 'test/support', 'test/fixtures'])
    cpSync(join(root, path), join(cwd, path), { recursive: true });
  const { code, stdout, stderr } = await run(node, ['node_modules/vitest/vitest.mjs', 'run'], {
    cwd,
    env: { CI: 'true' },
  });
  expect(code, stdout + stderr).toBe(0);
});
