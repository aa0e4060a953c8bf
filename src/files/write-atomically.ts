import { mkdir, open, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { fileError } from './file-error.js';

/** The file that writing to `name` would replace or make. A symbolic link is written through. */
export async function targetOf(name: string): Promise<string> {
  // Only a folder can have such a name, and writing to it fails.
  if (name.endsWith('/')) return name;
  return (
    realpath(name)
      .catch(async () => join(await realpath(dirname(name)), basename(name)))
      // `new/../a.graphql` is no file now, but would be a.graphql once its folders are made.
      .catch(() => realpath(resolve(name)))
      .catch(() => resolve(name))
  );
}

/** Replaces a file in one step, so that readers see the old text or the new, and a failure leaves the old. */
export async function writeAtomically(name: string, text: string): Promise<void> {
  const path = await targetOf(name);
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
