import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { CLEAN, folder, root, run } from '../support/processes.js';
import { installed, node24, tarball } from './installed.js';

const project = {
  'package.json': '{ "private": true, "type": "module" }',
  'use.js': `
    import { graphql, versionInfo } from 'graphql';
    import { makePatchSchema } from 'graphql-patch';
    const schema = makePatchSchema({
      typeDefs: 'type User { name: String! } input UserPatch @patch(of: "User") type Query { try(input: UserPatch): Int }',
    });
    const { errors } = await graphql({ schema, source: '{ try(input: { name: null }) }' });
    console.log(versionInfo.major, errors[0].extensions.issues[0].code);`,
};
// Each turns npm's warning into a failure.
const STRICT = {
  npm_config_engine_strict: 'true',
  npm_config_strict_peer_deps: 'true',
  npm_config_ignore_scripts: 'true',
};

async function expectToRun(command, options) {
  const { code, stdout, stderr } = await run('sh', ['-c', command], options);
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

test("the README's commands install from a clone, with no engine warning", async () => {
  const readme = readFileSync(join(root, 'README.md'), 'utf8');
  const [pack] = /^npm .*npm pack\b[^#\n]*/m.exec(readme);
  const [install] = /^npm install \S+\.tgz[^#\n]*/m.exec(readme);
  const parent = folder(
    Object.fromEntries(Object.entries(project).map(([name, text]) => [`app/${name}`, text])),
    tmpdir(),
  );
  expect(await run('git', ['clone', '--quiet', root, 'graphql-patch'], { cwd: parent })).toMatchObject({
    code: 0,
  });
  await expectToRun(pack, { cwd: join(parent, 'graphql-patch') });
  expect(await expectToRun(`${install} && node use.js`, { cwd: join(parent, 'app'), env: STRICT })).toMatch(
    /\d NULL_NOT_ALLOWED\n$/,
  );
});

test('installs with graphql 17 on Node 24, with no peer conflict', async () => {
  const env = { ...STRICT, PATH: `${dirname(await node24())}:${process.env.PATH}` };
  const command = `npm install ${await tarball()} graphql@17 && npm ls --all && node use.js`;
  expect(await expectToRun(command, { cwd: folder(project, tmpdir()), env })).toMatch(
    /\n17 NULL_NOT_ALLOWED\n$/,
  );
});

test.each(['0.0.1', '99.0.0', '7.0.0-rc.1'])(
  'installs beside every optional peer at version %s',
  async (version) => {
    const peers = Object.keys(manifest.peerDependenciesMeta);
    const stubs = peers.map((name, index) => [
      `peer${index}/package.json`,
      JSON.stringify({ name, version }),
    ]);
    const cwd = folder({ ...project, ...Object.fromEntries(stubs) }, tmpdir());
    const paths = peers.map((_, index) => `./peer${index}`).join(' ');
    const command = `npm install --install-links ${paths} && npm install --install-links ${await tarball()} graphql@16 && node use.js`;
    expect(await expectToRun(command, { cwd, env: STRICT })).toMatch(/\n16 NULL_NOT_ALLOWED\n$/);
  },
);

test('an adapter says that its ORM is too old', async () => {
  const old = `
    import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
    import { prismaAdapter } from 'graphql-patch/prisma';
    import { typeOrmAdapter } from 'graphql-patch/typeorm';
    import { EntityManager } from 'typeorm';
    for (const make of [mikroOrmAdapter, prismaAdapter, typeOrmAdapter]) {
      try { make(new EntityManager(), {}); } catch (error) { console.log(error.message); }
    }`;
  const packages = [
    await tarball(),
    'graphql@16',
    '@mikro-orm/core@5.9.8',
    '@prisma/client@6',
    'typeorm@0.2',
  ];
  const cwd = await installed({ 'old.js': old }, packages, ['--ignore-scripts']);
  expect(await run(process.execPath, ['old.js'], { cwd })).toEqual({
    ...CLEAN,
    stdout: `mikroOrmAdapter needs MikroORM 6.6 or later, but this is 5.9.8. Upgrade @mikro-orm/core.
prismaAdapter needs Prisma 7 or later, but this one is older. Upgrade @prisma/client.
typeOrmAdapter needs TypeORM 0.3.20 or later, but this one is older than 0.3. Upgrade typeorm.
`,
  });
});
