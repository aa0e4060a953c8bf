import { stat } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { findFiles } from '../files/find-files.js';
import { build } from './build.js';
import type { Command } from './command.js';
import { printError } from './print-error.js';

/**
 * Builds now and after every change, until the process is stopped. It polls, because that also sees
 * new files, editors that save by renaming, and folders in containers, where file events go missing.
 */
export async function watch(command: Command): Promise<never> {
  let built: string | undefined;
  for (;;) {
    const start = performance.now();
    const state = await fingerprint(command);
    // However large the tree, looking takes a tenth of the time at most.
    const pause = Math.max(150, (performance.now() - start) * 10);
    if (state !== built) {
      built = state;
      await build(command).then(
        () => process.stderr.write(`Built${command.out ? ` ${command.out}` : ''}. `),
        printError,
      );
      process.stderr.write('Watching for changes.\n');
    }
    await setTimeout(pause);
  }
}

async function fingerprint({ files, config, out }: Command): Promise<string> {
  const paths = await findFiles(files, process.cwd(), out).catch(() => []);
  const stamps = [...paths, ...(config ? [config] : [])].map(async (path) => {
    const file = await stat(path).catch(() => undefined);
    return [path, file?.ctimeMs, file?.mtimeMs, file?.size];
  });
  return JSON.stringify(await Promise.all(stamps));
}
