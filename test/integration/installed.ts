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
