import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { bin, CLEAN, root, start, typeCheck } from '../support/processes.js';
import { recipes } from './recipes.js';

const bundle = async (contents, resolveDir) => {
  const { outputFiles, metafile } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    metafile: true,
  });
  const used = Object.entries(Object.values(metafile.outputs)[0].inputs).filter(
    ([, { bytesInOutput }]) => bytesInOutput > 0,
  );
  return { code: outputFiles[0].text, files: used.map(([file]) => file) };
};

test("the client preset types a document's derived input", async () => {
  const { cwd, generate } = await recipes({
    'use.ts': `import type { UpdateOrderMutationVariables as Variables } from './client/graphql.js';
      import { variables } from './form.js';
      export const fromDiff: Variables = variables({ id: '1', lines: [] }, { id: '1', lines: [] });
      // @ts-expect-error A count is a number.
      export const wrong: Variables = { input: { lines: [{ count: 'two' }] } };`,
  });
  await generate();
  expect(await typeCheck(cwd, ['use.ts'])).toEqual(CLEAN);
});

test('codegen in watch mode follows a gql tag, through an error that names its line', async () => {
  const { cwd } = await recipes();
  const generated = () => readFileSync(join(cwd, 'generated.ts'), 'utf8');
  const shop = readFileSync(join(cwd, 'shop.ts'), 'utf8');
  const { until } = start(bin('graphql-codegen'), ['--watch', 'shop.ts'], {
    cwd,
    env: { NODE_PATH: join(root, 'test/integration/node_modules') },
  });
  await until(/Watching for changes/);
  await expect.poll(generated, { timeout: 60_000 }).toContain('"name":"note"');

  await expect
    .poll(
      () => {
        writeFileSync(join(cwd, 'shop.ts'), shop.replace('note: String', 'coupon: String'));
        return generated();
      },
      { timeout: 60_000, interval: 2000 },
    )
    .toContain('{"name":"coupon","kind":"scalar","type":"String"}');
  writeFileSync(join(cwd, 'shop.ts'), shop.replace('of: "Order"', 'of: "Ordr"'));
  await until(/shop\.ts:8:31/);
  writeFileSync(join(cwd, 'shop.ts'), shop);
  await expect.poll(generated, { timeout: 60_000 }).not.toContain('coupon');
});

test('the run time has no parser in a browser bundle, and the size that the docs give', async () => {
  const { code, files } = await bundle("export * from 'graphql-patch/runtime';", root);
  expect(files.filter((file) => /parser|lexer|derive|node:/i.test(file))).toEqual([]);
  expect(code).not.toMatch(/\beval\(|new Function/);
  const [minified, gzipped] = [code.length, gzipSync(code).length].map((bytes) => Math.round(bytes / 1000));
  expect(readFileSync(join(root, 'docs/integrations.md'), 'utf8')).toContain(
    `it is ${minified} kB, or ${gzipped} kB with gzip`,
  );
});

test('a form in Chromium sends only what changed, and gets the issues of a refused update', async () => {
  const { cwd, port, generate, serve } = await recipes();
  await generate();
  await serve('yoga.ts');
  const { code, files } = await bundle(
    "import { patches } from './generated.ts'; globalThis.patches = patches;",
    cwd,
  );
  expect(files.filter((file) => /parser|lexer/i.test(file))).toEqual([]);

  const executablePath =
    process.env.CHROMIUM ?? execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({
    executablePath,
    args: ['--disable-background-networking', '--disable-component-update', '--disable-sync'],
  });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  await page.route('**/form', (route) =>
    route.fulfill({ contentType: 'text/html', body: `<script type="module">${code}</script>` }),
  );
  await page.goto(`http://127.0.0.1:${port}/form`);

  const result = await page.evaluate(async () => {
    const { OrderPatch } = globalThis.patches;
    const query = 'mutation ($input: OrderPatch!) { updateOrder(input: $input) { lines { count } } }';
    const send = async (input) =>
      (
        await fetch('/graphql', {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify({ query, variables: { input } }),
        })
      ).json();
    const before = {
      __typename: 'Order',
      id: '1',
      note: null,
      lines: [{ __typename: 'Line', id: '1', count: 1 }],
    };
    const input = OrderPatch.diff(before, { ...before, lines: [{ id: '1', count: 5 }] });
    let local;
    try {
      OrderPatch.check({ lines: [{ count: null }] });
    } catch (error) {
      local = error.issues[0].code;
    }
    return {
      input,
      saved: await send(input),
      refused: (await send({ lines: [{ id: '9' }] })).errors[0].extensions.issues[0].code,
      local,
    };
  });
  expect(result).toEqual({
    input: { lines: [{ id: '1', count: 5 }] },
    saved: { data: { updateOrder: { lines: [{ count: 5 }] } } },
    refused: 'NOT_FOUND',
    local: 'NULL_NOT_ALLOWED',
  });
});
