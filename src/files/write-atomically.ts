import { mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { fileError } from './file-error.js';

/** Replaces a file in one step, so that readers see the old text or the new, and a failure leaves the old. */
export async function writeAtomically(name: string, text: string): Promise<void> {
  // Write through a symbolic link instead of replacing it.
  const path = await realpath(name).catch(() => name);
  const existing = await stat(path).catch(() => undefined);
  const temporary = join(dirname(path), `.${basename(path)}.${process.pid}.tmp`);
  try {
    // A device or pipe must not be renamed over.
    if (existing && !existing.isFile()) return await writeFile(path, text);
    await mkdir(dirname(path), { recursive: true });
    const file = await open(temporary, 'w');
    try {
      if (existing) await file.chmod(existing.mode);
      await file.writeFile(text);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true }).catch(() => {});
    throw fileError('write', name, error);
  }
}
