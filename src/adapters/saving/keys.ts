/** `int32` is for databases that raise an error when they compare an integer column with a larger number. */
export type KeyType = 'int32' | 'number' | 'bigint' | 'bigint-text' | 'uuid' | 'other';

/** Keys arrive as GraphQL strings. `undefined` if no row of this column type could have it. */
export function parseKey(value: unknown, type: KeyType): unknown {
  if (type === 'other') return value;
  const text = String(value);
  // Only the spelling that the key is read back in, since keys compare as strings.
  if (type === 'uuid') return /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text) ? text : undefined;
  if (!/^(0|-?[1-9]\d{0,18})$/.test(text)) return undefined;
  const number = BigInt(text);
  if (BigInt.asIntN({ int32: 32, number: 54, bigint: 64, 'bigint-text': 64 }[type], number) !== number)
    return undefined;
  if (type === 'bigint') return number;
  return type === 'bigint-text' ? text : Number(number);
}
