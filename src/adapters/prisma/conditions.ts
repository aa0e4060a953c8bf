import { instantOf } from '../../runtime/entity/client-form.js';
import { parseKey } from '../saving/keys.js';
import type { Column } from './schema.js';
import { keyTypeOf } from './values.js';
import { Decimal } from './version.js';

const NUMBER = /^-?\d{1,400}(\.\d{1,400})?(e[+-]?\d{1,3})?$/i;
const HEX = /^0x([\da-f]{2})+$/;

/** A value as Prisma compares it with a column. `undefined` if no row could have it, where Prisma would throw. */
export function toCondition(column: Column, value: unknown): unknown {
  if (value === null) return column.isOptional ? null : undefined;
  const text =
    value instanceof Date || value instanceof Uint8Array || typeof value === 'boolean'
      ? undefined
      : String(value);
  if (text !== undefined && /[\0\p{Surrogate}]/u.test(text)) return undefined;
  if (column.spellings) return text && column.spellings.has(text) ? text : undefined;
  switch (column.type) {
    case 'Boolean':
      return typeof value === 'boolean' ? value : undefined;
    case 'Float':
      return text && NUMBER.test(text) && Number.isFinite(Number(text)) ? Number(text) : undefined;
    case 'Decimal':
      return text && NUMBER.test(text) ? new Decimal(text) : undefined;
    case 'DateTime': {
      const date = value instanceof Date ? value : new Date(instantOf(value) ?? Number.NaN);
      return date.getUTCFullYear() > 0 && date.getUTCFullYear() < 10_000 ? date : undefined;
    }
    case 'Bytes':
      if (text === undefined) return value instanceof Uint8Array ? value : undefined;
      return HEX.test(text) ? Buffer.from(text.slice(2), 'hex') : Buffer.from(text);
    default: {
      const key = text === undefined ? undefined : parseKey(text, keyTypeOf(column));
      return column.native === 'SmallInt' && ((key as number) << 16) >> 16 !== key ? undefined : key;
    }
  }
}
