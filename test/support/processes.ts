import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onTestFinished } from 'vitest';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = join(root, 'dist/esm/cli/bin.js');
export const bin = (name) => join(root, 'node_modules/.bin', name);

// Under NODE_ENV=test, codegen prints nothing.
const environment = { ...process.env, NODE_ENV: 'development', NO_COLOR: '1' };

/** Runs a command to its end. */
export function run(command, args, { cwd = root, env = {}, input = '' } = {}) {
  const child = spawn(command, args, { cwd, env: { ...environment, ...env } });
  const result = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr']) {
    child[stream].setEncoding('utf8').on('data', (text) => {
      result[stream] += text;
    });
  }
  child.stdin.on('error', () => {}).end(input);
  return new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...result })),
  );
}

/** Starts a command that runs until the test ends. `until` waits for new output to match. */
export function start(command, args, { cwd = root, env = {} } = {}) {
  const child = spawn(command, args, { cwd, env: { ...environment, ...env } });
  onTestFinished(() => void child.kill());
  let output = '';
  let wake = () => {};
  for (const stream of [child.stdout, child.stderr]) {
    stream.setEncoding('utf8').on('data', (text) => {
      output += text;
      wake();
    });
  }
  let hasEnded = false;
  child.on('close', () => {
    hasEnded = true;
    wake();
  });
  async function until(pattern) {
    while (!pattern.test(output)) {
      if (hasEnded) throw new Error(`It ended without printing ${pattern}:\n${output}`);
      await new Promise((resolve) => {
        wake = resolve;
      });
    }
    const match = pattern.exec(output);
    output = output.slice(match.index + match[0].length);
    return match;
  }
  return { child, until };
}

/** A folder with these files, gone after the test. Inside the repository, it can import the built package. */
export function folder(files, parent = join(root, '.scratch')) {
  mkdirSync(parent, { recursive: true });
  const path = mkdtempSync(join(parent, 'test-'));
  onTestFinished(() => rmSync(path, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(path, name)), { recursive: true });
    writeFileSync(join(path, name), content);
  }
  return path;
}

export const TSC_FLAGS = [
  '--strict',
  '--skipLibCheck',
  '--module',
  'nodenext',
  '--target',
  'es2022',
  '--types',
  'node',
];

export function typeCheck(cwd, files, flags = []) {
  return run(bin('tsc'), ['--noEmit', ...TSC_FLAGS, ...flags, ...files], { cwd });
}

export const CLEAN = { code: 0, stdout: '', stderr: '' };
