import { type BigIntStats, fstatSync } from 'node:fs';
import { realpath, stat } from 'node:fs/promises';

/** Equal for two paths of one file, whether by spelling, by symbolic link or by hard link. */
export async function fileIdentity(path: string): Promise<string> {
  return (
    inodeOf(await stat(path, { bigint: true }).catch(() => undefined)) ?? realpath(path).catch(() => path)
  );
}

/** The same for the file that standard input is redirected from. */
export function standardInputIdentity(): string | undefined {
  return inodeOf(fstatSync(0, { bigint: true }));
}

// Some network file systems give every file the number 0.
function inodeOf(file: BigIntStats | undefined): string | undefined {
  return file?.ino ? `${file.dev}:${file.ino}` : undefined;
}
