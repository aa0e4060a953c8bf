import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { FileError, fileError } from './file-error.js';

const MAX_MEGABYTES = 64;
const MAX_BYTES = MAX_MEGABYTES * 1024 * 1024;

/** The text of a file, in UTF-8 or UTF-16 and with any line ends. `name` is what messages call it. */
export async function readText(path: string, name: string): Promise<string> {
  try {
    if ((await stat(path)).size > MAX_BYTES) throw tooLarge(name);
    return await readStream(createReadStream(path), name);
  } catch (error) {
    throw fileError('read', name, error);
  }
}

/** The same for a pipe, whose size shows only while it is read. */
export async function readStream(stream: AsyncIterable<Buffer>, name: string): Promise<string> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    size += chunk.length;
    if (size > MAX_BYTES) throw tooLarge(name);
    chunks.push(chunk);
  }
  return decode(Buffer.concat(chunks), name).replace(/\r\n?/g, '\n');
}

function tooLarge(name: string): FileError {
  return new FileError(
    `Cannot read ${name}: it is larger than ${MAX_MEGABYTES} MB. Check that it is the right file, or split it.`,
  );
}

function decode(bytes: Buffer, name: string): string {
  const refuse = (cause: string): FileError =>
    new FileError(`Cannot read ${name}: ${cause}. Save it as UTF-8 text.`);
  const start = bytes.toString('hex', 0, 4);
  if (start === 'fffe0000' || start === '0000feff') throw refuse('it is UTF-32');
  // SDL and JSON start with an ASCII character, so a zero byte there gives UTF-16 away without a mark.
  const encoding = /^(fffe|(?!00)..00)/.test(start)
    ? 'utf-16le'
    : /^(feff|00(?!00)..)/.test(start)
      ? 'utf-16be'
      : 'utf-8';
  let text: string;
  try {
    text = new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw refuse(
      encoding === 'utf-8' ? `line ${firstBadLine(bytes)} is not valid UTF-8` : 'it is not valid UTF-16',
    );
  }
  if (text.includes('\0')) throw refuse('it holds zero bytes, so it is not text');
  return text;
}

function firstBadLine(bytes: Buffer): number {
  let line = 1;
  for (let start = 0, end = bytes.indexOf(10); end !== -1 && isUtf8(bytes.subarray(start, end)); line++) {
    start = end + 1;
    end = bytes.indexOf(10, start);
  }
  return line;
}
