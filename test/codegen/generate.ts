import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { bin, folder, run } from '../support/processes.js';

export const loader = 'graphql-patch/loader';
export const plugins = ['typescript', 'typescript-resolvers', 'graphql-patch/codegen'];

/** Runs codegen in a new folder with these files. */
export async function generate(files, config) {
  const cwd = folder({ ...files, 'codegen.json': JSON.stringify(config) });
  const { code, stdout, stderr } = await run(bin('graphql-codegen'), ['--config', 'codegen.json'], { cwd });
  return { cwd, code, output: stdout + stderr, read: (name) => readFileSync(join(cwd, name), 'utf8') };
}
