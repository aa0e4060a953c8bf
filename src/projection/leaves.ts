import { type GraphQLLeafType, isEnumType, isSpecifiedScalarType } from 'graphql';
import { keyText } from '../runtime/entity/key-text.js';

/**
 * A stored value as its scalar or enum has it inside the server; `undefined` if it is not valid.
 * An assigned value is already in that form, and a scalar may not survive being parsed twice.
 */
export function parseLeaf(type: GraphQLLeafType, value: unknown, isAssigned: boolean): unknown {
  if (isEnumType(type)) {
    if (type.getValues().some((each) => each.value === value)) return value;
    return typeof value === 'string' ? type.getValue(value)?.value : undefined;
  }
  const parsed = attempt(() => type.parseValue(value));
  if (isSpecifiedScalarType(type)) {
    // A database's own key type, such as an ObjectId or a bigint, is a good ID.
    const isKey = type.name === 'ID' && (typeof value === 'object' || typeof value === 'bigint');
    return isKey ? keyText(value) : parsed;
  }
  if (parsed !== undefined) return isAssigned ? value : parsed;
  // A driver may have parsed it already, as with a Date.
  const isParsed =
    (isAssigned || typeof value === 'object') &&
    attempt(() => type.parseValue(type.serialize(value))) !== undefined;
  return isParsed ? value : undefined;
}

function attempt(run: () => unknown): unknown {
  try {
    return run();
  } catch {
    // A scalar's own message would quote the stored value.
    return undefined;
  }
}
