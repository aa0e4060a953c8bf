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
  /** The files that the last build imported, as they were then. */
  const imported = new Map<string, string>();
  for (;;) {
    const start = performance.now();
    const state = await fingerprint(command);
    const stamps = await Promise.all([...imported.keys()].map(stamp));
    // However large the tree, looking takes a tenth of the time at most.
    const pause = Math.max(150, (performance.now() - start) * 10);
    if (state !== built || stamps.join() !== [...imported.values()].join()) {
      built = state;
      imported.clear();
      await build(command, async (path) => void imported.set(path, await stamp(path))).then(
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
  return (await Promise.all([...paths, ...(config ? [config] : [])].map(stamp))).join();
}

async function stamp(path: string): Promise<string> {
  const file = await stat(path).catch(() => undefined);
  return JSON.stringify([path, file?.ctimeMs, file?.mtimeMs, file?.size]);
}
