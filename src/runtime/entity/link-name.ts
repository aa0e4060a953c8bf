import { type Data, isData } from '../../model/data.js';
import type { PatchOptions } from '../api/options.js';
import type { Field, LeafField, LinkField } from '../prepare/input.js';
import { keyText } from './key-text.js';
import { publicKey } from './keys.js';
import { isBareKey, isPromise } from './loaded.js';
import { stored } from './properties.js';

/** The stored value that names a linked entity: its `by`, or else its key, which may stand for it. `undefined` if not loaded. */
export function linkedValue(
  { key }: LinkField,
  by: LeafField | undefined,
  held: unknown,
  read: (object: Data, field: Field) => unknown,
): unknown {
  if (isBareKey(held, by ? [key, by] : [key])) return by ? undefined : held;
  return isData(held) && !isPromise(held) ? read(held, by ?? key) : undefined;
}

/** The same, as the text that a client's name for it is compared with. */
export function linkName(
  field: LinkField,
  by: LeafField | undefined,
  held: unknown,
  options: PatchOptions,
): string | undefined {
  const value = linkedValue(field, by, held, stored);
  return by ? keyText(value) : publicKey(value, field.type, field.key, options);
}
