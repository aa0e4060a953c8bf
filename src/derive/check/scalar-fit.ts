import { BUILT_IN_SCALARS, isLeaf, type SourceType } from '../source/source-type.js';

/** By built-in scalar, the other built-in ones whose values it can hold. */
const ALSO_HOLDS: Readonly<Record<string, readonly string[]>> = {
  String: ['ID'],
  ID: ['String', 'Int'],
  Float: ['Int'],
};

/**
 * Whether a field of the type `stored` can hold all that a client may send as `sent`. What a custom
 * scalar holds is unknown, so it fits wherever it might: real APIs take a String for a URI.
 */
export function fits(sent: SourceType, stored: SourceType): boolean {
  if (sent === stored) return true;
  if (stored.kind === 'enum') return sent.kind === 'enum' && strangeValues(sent, stored).length === 0;
  if (!isLeaf(sent) || sent.name === 'Boolean' || stored.name === 'Boolean') return false;
  if (isCustomScalar(sent) || isCustomScalar(stored)) return true;
  if (sent.kind === 'enum') return stored.name === 'String' || stored.name === 'ID';
  return ALSO_HOLDS[stored.name]?.includes(sent.name) ?? false;
}

/** Whether `sent` can name an entity by a field of the type `stored`. Keys are compared as text. */
export function fitsAsKey(sent: SourceType, stored: SourceType): boolean {
  return fits(sent, stored) || sent.name === 'ID' || sent.name === 'String';
}

/** The values of one enum that the other lacks. */
export function strangeValues(sent: SourceType, stored: SourceType): string[] {
  const known = new Set(valuesOf(stored));
  return valuesOf(sent).filter((value) => !known.has(value));
}

export function isCustomScalar({ kind, name }: SourceType): boolean {
  return kind === 'scalar' && !BUILT_IN_SCALARS.includes(name);
}

function valuesOf({ nodes }: SourceType): string[] {
  return nodes.flatMap((node) => ('values' in node ? (node.values ?? []).map(({ name }) => name.value) : []));
}
