import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root, run } from '../support/processes.js';
import { installed, node24, tarball, vitestConfig } from './installed.js';

test("the adapter's tests pass on MikroORM 7, under Node 24", async () => {
  const orm = ['core', 'libsql', 'postgresql', 'mariadb'].map((name) => `@mikro-orm/${name}@7`);
  // Without --legacy-peer-deps, so that our peer range is checked too.
  const cwd = await installed(
    { 'vitest.config.js': vitestConfig },
    [await tarball(), ...orm, 'graphql@16', 'vitest@4', 'fast-check@4', 'pg', 'mysql2'],
    ['--ignore-scripts'],
  );
  for (const path of ['test/adapters', 'test/support', 'docs'])
    cpSync(join(root, path), join(cwd, path), { recursive: true });
  const vitest = ['node_modules/vitest/vitest.mjs', 'run', 'test/adapters/mikro-orm'];
  const { code, stdout, stderr } = await run(await node24(), vitest, { cwd, env: { CI: 'true' } });
  expect(code, stdout + stderr).toBe(0);
});
