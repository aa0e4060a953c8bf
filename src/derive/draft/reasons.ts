import type { DeriveErrorCode } from '../../config/derive-error.js';
import type { LeftOut, Reason } from './draft-input.js';

/** Why a field is left out, as words that follow "which". */
export function explainReason({ reason, source, original, guard, writers }: LeftOut): string {
  const type = source?.type;
  switch (reason) {
    case 'unpicked':
      return 'is not picked';
    case 'omitted':
      return 'is omitted';
    case 'discriminator':
      return 'is the discriminator';
    case 'position':
      return 'stores the order of a list';
    case 'renamed':
      return `is written through ${writers?.map((name) => `"${name}"`).join(' and ')}`;
    case 'shadowed':
      return 'gives its name to a body field that writes another field';
    case 'reserved':
      return 'has a name that GraphQL reserves';
    case 'readonly':
      return 'is @readonly';
    case 'alias':
      return `shares the property "${source?.property}" with the protected field "${original?.name}"`;
    case 'computed':
      return 'is @computed';
    case 'arguments':
      return 'takes arguments';
    case 'guarded':
      return `is guarded by @${guard ?? source?.guard}`;
    case 'root':
      return `leads to the root operation type ${type}`;
    case 'entity':
      return type
        ? `holds ${type} entities, but no child config names ${type}`
        : 'is an entity that no child config covers';
    case 'nested':
      return `holds ${type} entities in nested lists`;
    case 'empty':
      return type ? `leads to ${type}, where nothing is writable` : 'has nothing writable';
    case 'lossy':
      return `is a list of ${type} values with stored fields that the input cannot carry, so replacing it would erase them`;
    case 'broken':
      return 'has an unknown type';
  }
}

/** How to get the field into the input, or what to do instead. */
export function fixFor({ reason, source }: LeftOut): string {
  const type = source?.type;
  switch (reason) {
    case 'unpicked':
    case 'computed':
    case 'arguments':
    case 'guarded':
      return 'Pick it, or do not name it.';
    case 'readonly':
      return 'Do not name it, or take @readonly off the field.';
    case 'renamed':
      return 'Do not name it: a body field is published as it is written.';
    case 'shadowed':
      return 'Do not name it, or rename the body field.';
    case 'alias':
      return 'Do not name it, or give it a property of its own.';
    case 'entity':
      return `To edit them, add children: [{ of: "${type}" }]. To point at existing ones, add mode: LINK to it.`;
    case 'empty':
      return `Do not name it, or open a field of ${type} with children: [{ of: "${type}", pick: […] }].`;
    case 'lossy':
      return `To accept that, add children: [{ of: "${type}", mode: REPLACE }]. To edit items in place, give ${type} a key.`;
    default:
      return 'Do not name it.';
  }
}

/** The same, for a body field with `@writes`. */
export function fixForWriting(field: LeftOut): string {
  switch (field.reason) {
    case 'omitted':
      return 'Take it out of omit: @writes already keeps its own name out of the input.';
    case 'readonly':
      return 'Remove @writes, or take @readonly off the field.';
    case 'entity':
      return `To edit them, add children: [{ of: "${field.source?.type}" }]. To point at existing ones, give the body field the type ID.`;
    case 'lossy':
      return fixFor(field);
    default:
      return 'Remove @writes, and handle the field in the resolver.';
  }
}

/** The error for picking a field that is left out for this reason. */
export function codeForPicking(reason: Reason): DeriveErrorCode {
  if (reason === 'readonly' || reason === 'alias' || reason === 'position') return 'READONLY_FIELD';
  if (reason === 'omitted' || reason === 'computed' || reason === 'shadowed') return 'CONFLICTING_CONFIG';
  if (reason === 'entity' || reason === 'lossy') return 'MISSING_CHILD_CONFIG';
  return reason === 'empty' ? 'EMPTY_INPUT' : 'INVALID_CONFIG';
}
