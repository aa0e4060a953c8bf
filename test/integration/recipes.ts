import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect } from 'vitest';
import { filesOf } from '../support/docs.js';
import { post } from '../support/http.js';
import { bin, folder, root, run, start } from '../support/processes.js';

export async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** The recipes of a page as a project that has the built package and our heavy dependencies. */
export async function recipes(more = {}, page = 'docs/integrations.md') {
  const port = await freePort();
  const files = Object.entries(filesOf(page)).map(([name, text]) => [name, text.replaceAll('4000', port)]);
  const cwd = folder({ ...Object.fromEntries(files), ...more }, join(root, 'test/integration/.scratch'));
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(root, join(cwd, 'node_modules/graphql-patch'));

  async function generate() {
    const { code, stdout, stderr } = await run(bin('graphql-codegen'), [], { cwd });
    expect(code, stdout + stderr).toBe(0);
  }

  /** Starts a recipe's server, and returns a client once it answers. */
  async function serve(file) {
    const url = `http://127.0.0.1:${port}/graphql`;
    const { until } = start(process.execPath, ['--import', 'tsx', file], {
      cwd,
      env: { NODE_ENV: 'production' },
    });
    const answers = expect
      .poll(() => post(url, '{ __typename }'), { timeout: 60_000, interval: 200 })
      .toHaveProperty('data');
    await Promise.race([answers, until(/$^ never/)]);
    return (query, variables?) => post(url, query, variables);
  }
  return { cwd, port, generate, serve };
}

export const UPDATE = 'mutation ($input: OrderPatch!) { updateOrder(input: $input) { lines { count } } }';

/** A nested update goes through. One that the guard refuses and one that apply refuses show their issues, and write nothing. */
export async function expectToPatch(send) {
  for (const [line, code, field] of [
    [{ id: '9' }, 'NOT_FOUND', 'id'],
    [{ count: null }, 'NULL_NOT_ALLOWED', 'count'],
  ]) {
    const { errors } = await send(UPDATE, { input: { lines: [{ count: 7 }, line] } });
    expect(errors).toMatchObject([
      { extensions: { code: 'BAD_USER_INPUT', issues: [{ code, path: ['lines', 1, field] }] } },
    ]);
  }
  expect(await send(UPDATE, { input: { lines: [{ id: '1', count: 2 }, { count: 3 }] } })).toEqual({
    data: { updateOrder: { lines: [{ count: 2 }, { count: 3 }] } },
  });
}
