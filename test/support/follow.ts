import { writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { expect } from 'vitest';
import { blocksOf } from './docs.js';
import { post } from './http.js';
import { run, start } from './processes.js';

async function freePort() {
  const server = createServer();
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/**
 * Does what a page says, in its order: writes its files, runs its commands, and sends each operation to the server that
 * they start, expecting the block after it. `edit` rewrites a command, and `isInstalled` leaves out the installs.
 */
export async function follow(
  page,
  { cwd, node = process.execPath, isInstalled = false, edit = (line) => line },
) {
  const env = {
    PATH: dirname(node) + delimiter + process.env.PATH,
    npm_config_ignore_scripts: 'true',
    // So that npx fails on a missing tool, and does not fetch a package of that name.
    npm_config_yes: 'false',
  };
  const blocks = blocksOf(page);
  let url: string | undefined;
  let requests = 0;

  async function enter(line) {
    // Packing in a clone has a test of its own.
    if (line.endsWith('# in the clone')) return;
    if (line.startsWith('node ')) {
      [url] = await start('sh', ['-c', `exec ${line}`], { cwd, env }).until(/http:\S+(?=\n)/);
    } else if (!(isInstalled && line.startsWith('npm install'))) {
      const { code, stdout, stderr } = await run('sh', ['-c', edit(line)], { cwd, env });
      expect(code, `${line}\n${stdout}${stderr}`).toBe(0);
    }
  }

  const port = await freePort();
  for (const [index, { language, name, text }] of blocks.entries()) {
    if (name) {
      writeFileSync(join(cwd, name), text.replaceAll('4000', port));
    } else if (language === 'sh') {
      for (const line of text.trim().split('\n')) await enter(line);
    } else if (/^(query|mutation)\b/.test(text)) {
      expect(await post(url, text)).toEqual(JSON.parse(blocks[index + 1].text));
      requests++;
    }
  }
  expect(requests).toBeGreaterThan(0);
}
