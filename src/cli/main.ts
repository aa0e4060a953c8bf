import { readFile } from 'node:fs/promises';
import { build } from './build.js';
import { HELP, readCommand, UsageError } from './command.js';
import { explain } from './explain.js';
import { printError } from './print-error.js';
import { watch } from './watch.js';

/** Runs a command line, and returns its exit code. */
export async function main(args: string[]): Promise<number> {
  try {
    const command = readCommand(args);
    if (command.name === 'build') return await (command.watch ? watch(command) : build(command));
    if (command.name === 'explain') await explain(command);
    else process.stdout.write(command.name === 'help' ? HELP : `${await version()}\n`);
    return 0;
  } catch (error) {
    printError(error);
    return error instanceof UsageError ? 2 : 1;
  }
}

async function version(): Promise<string> {
  return JSON.parse(await readFile(new URL('../../../package.json', import.meta.url), 'utf8')).version;
}
