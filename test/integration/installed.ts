import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect } from 'vitest';
import { folder, run } from '../support/processes.js';

const destination = mkdtempSync(join(tmpdir(), 'graphql-patch-pack-'));
afterAll(() => rmSync(destination, { recursive: true }));
let packed: Promise<string> | undefined;

/** The path of the packed package, as it is built now. */
export function tarball() {
  packed ??= run('npm', ['pack', '--ignore-scripts', '--pack-destination', destination]).then(({ stdout }) =>
    join(destination, stdout.trim().split('\n').at(-1)),
  );
  return packed;
}

/** A new project outside the repository, with these files and packages. */
export async function installed(files, packages, flags = []) {
  const cwd = folder({ 'package.json': '{ "private": true, "type": "module" }', ...files }, tmpdir());
  const { code, stderr } = await run('npm', ['install', ...flags, ...packages], { cwd });
  expect(code, stderr).toBe(0);
  return cwd;
}

export const vitestConfig = `
  import { createRequire } from 'node:module';
  const graphql = createRequire(import.meta.url).resolve('graphql');
  export default { resolve: { alias: [{ find: /^graphql$/, replacement: graphql }] }, test: { testTimeout: 120000 } };`;

/** The npm package `node` installs the binary for this platform from the registry, in its install script. */
export async function node24() {
  const cwd = await installed({}, ['node@24'], ['--ignore-scripts']);
  const setup = await run(process.execPath, ['installArchSpecificPackage.js'], {
    cwd: join(cwd, 'node_modules/node'),
  });
  const node = join(cwd, 'node_modules/node/bin/node');
  expect((await run(node, ['--version'])).stdout, setup.stderr).toMatch(/^v24\./);
  return node;
}
