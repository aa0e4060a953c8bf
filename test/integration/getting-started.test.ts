import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import manifest from '../../package.json' with { type: 'json' };
import { follow } from '../support/follow.js';
import { folder, root, run } from '../support/processes.js';
import { node24, tarball } from './installed.js';

async function withTarball() {
  const path = await tarball();
  return (line) => line.replace(`../graphql-patch/graphql-patch-${manifest.version}.tgz`, path);
}

// Node's own SQLite reads the file, so neither the server nor the ORM can answer from memory.
const readRows = `
  const database = new (require('node:sqlite').DatabaseSync)('projects.db', { readOnly: true });
  const rows = database.prepare('select name, title, done from task join project on project.id = project_id order by task.id');
  console.log(JSON.stringify(rows.all()));`;

test('the getting-started page, followed on Node 24 with the newest packages, saves a nested update', async () => {
  const cwd = folder({}, tmpdir());
  const node = await node24();
  await follow('docs/getting-started.md', { cwd, node, edit: await withTarball() });

  const { stdout, stderr } = await run(node, ['--input-type=commonjs', '--eval', readRows], { cwd });
  expect(stdout, stderr).not.toBe('');
  expect(JSON.parse(stdout)).toEqual([
    { name: 'Shop', title: 'Design', done: 1 },
    { name: 'Shop', title: 'Build', done: 0 },
    { name: 'Shop', title: 'Launch', done: 0 },
  ]);

  // The README's packages are among these, and a folder inside finds them.
  await follow('README.md', { cwd: folder({}, cwd), node, isInstalled: true });
});

test('the README, followed on Node 20 with the versions that it names, ends in a running server', async () => {
  const [note] = /^On Node 20, .*?\.\s/ms.exec(readFileSync(join(root, 'README.md'), 'utf8'));
  const pinned = new Map(Array.from(note.matchAll(/`((\S+)@\d+)`/g), ([, spec, name]) => [name, spec]));
  const locate = await withTarball();
  const pin = (line) => line.replace(/\S+/g, (word) => pinned.get(word) ?? word);
  await follow('README.md', { cwd: folder({}, tmpdir()), edit: (line) => locate(pin(line)) });
});
