import { type Data, isDate, isPlainData } from '../../model/data.js';

const UTF8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const MAX_DEPTH = 4;

/** A key or version as the string that it is compared by; `undefined` if it cannot be one. */
export function keyText(value: unknown): string | undefined {
  return typeof value === 'string' || value === undefined ? value : otherText(value);
}

function otherText(value: unknown): string | undefined {
  if (typeof value !== 'object') return String(value);
  if (value === null || Array.isArray(value) || isPlainData(value)) return undefined;
  return objectText(value, 0);
}

export function toHex(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

function objectText(value: object, depth: number): string | undefined {
  if (isDate(value)) return String(value.toJSON());
  if (value instanceof Uint8Array) return bytesText(value);
  const text = Array.isArray(value) || isPlainData(value) ? undefined : String(value);
  // The default toString says nothing, and one that decodes bytes marks what it lost.
  if (text !== undefined && !text.startsWith('[object ') && !text.includes('\ufffd')) return text;
  if (depth === MAX_DEPTH) return undefined;

  const textOf = (part: unknown): string | undefined =>
    typeof part === 'object' && part !== null ? objectText(part, depth + 1) : String(part);
  const names = Object.keys(value).sort();
  const parts = names.map((name) => textOf((value as Data)[name]));
  if (parts.length === 1) return parts[0];
  if (parts.length > 1) return parts.includes(undefined) ? undefined : JSON.stringify([names, parts]);
  // Its state is private, so this is all that GraphQL could show of it.
  const shown: unknown = (value as { toJSON?(): unknown }).toJSON?.() ?? value.valueOf?.();
  return shown === value || shown == null ? undefined : textOf(shown);
}

/** Bytes that spell a text are that text. Any others are hex, in a form that no such text takes. */
function bytesText(bytes: Uint8Array): string {
  try {
    const text = UTF8.decode(bytes);
    if (!text.startsWith('0x')) return text;
  } catch {
    // They are no UTF-8.
  }
  return `0x${toHex(bytes)}`;
}
