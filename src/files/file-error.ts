/** A file that could not be read or written. The message names the file, the cause and the fix. */
export class FileError extends Error {
  override readonly name = 'FileError';
}

const CAUSES: Record<string, string> = {
  ENOENT: 'there is no such file',
  EACCES: 'permission is denied',
  EPERM: 'permission is denied',
  EISDIR: 'it is a folder',
  ENOTDIR: 'part of its path is not a folder',
  EEXIST: 'part of its path is not a folder',
  ENOSPC: 'the disk is full',
  EROFS: 'the file system is read-only',
};

export function fileError(action: 'read' | 'write', name: string, error: unknown): FileError {
  if (error instanceof FileError) return error;
  const { code = '', message } = error as NodeJS.ErrnoException;
  return new FileError(
    `Cannot ${action} ${name}: ${CAUSES[code] ?? message.split('\n')[0]?.replace(/\.$/, '')}.`,
  );
}
