import type { WriteSpec } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import { coordinate, type SourceField, type SourceType } from '../source/source-type.js';
import { isSingle, keyOf } from './keys.js';
import type { Opening } from './open-child.js';
import { isPosition } from './position.js';
import { storageFor } from './scope.js';

/** The field that `by` names on the linked type. `targets` is that type, or its members. */
export function findLinkBy(opening: Opening, targets: readonly SourceType[]): SourceField | undefined {
  const { writes } = opening.field;
  if (!writes?.by) return undefined;
  const { types, problems } = opening.context;
  const { value, node } = writes.by;
  const subject = `"${writes.subject}" links by`;
  let first: SourceField | undefined;
  for (const target of targets) {
    const field = types.fieldsOf(target).get(value);
    if (!field) {
      const hint = suggest(value, types.fieldsOf(target).keys()) || ' Name one of its unique fields.';
      problems.add(
        'UNKNOWN_FIELD',
        `${subject} "${value}", but ${target.name} has no field of that name.${hint}`,
        node,
      );
      return undefined;
    }
    first ??= field;
    const fault =
      field.property === first.property
        ? faultOf(field, opening)
        : `is stored under another property than "${coordinate(first)}"`;
    if (fault) {
      const message = `${subject} "${coordinate(field)}", which ${fault}. Name another unique field, or link by ID.`;
      problems.add('INVALID_CONFIG', message, node);
      return undefined;
    }
  }
  if (first && writes.createMissing?.value) checkCreatable(first, writes, opening);
  return first;
}

function faultOf(field: SourceField, { context, parent, config }: Opening): string | undefined {
  if (!isSingle(field)) return 'does not hold one scalar or enum value';
  if (field.computed) return 'is @computed, and so not stored';
  if (field.hasArguments) return 'takes arguments, and so is not stored';
  const key = keyOf(field.owner, storageFor(parent.request.scope, field.owner, config), context);
  // Whether a link is found would tell a client the values of a field that it may not read.
  const guarded = [field, ...context.types.aliasesOf(field)].find(
    (each) => each.guard && !(each.guard === 'external' && key.includes(each)),
  );
  if (!guarded) return undefined;
  const how = guarded === field ? 'is' : `shares its property with "${guarded.name}", and that is`;
  return `${how} guarded by @${guarded.guard}`;
}

/** `createMissing` writes the client's value to the field, so it needs what any other write would. */
function checkCreatable(field: SourceField, writes: WriteSpec, opening: Opening): void {
  const { types, problems } = opening.context;
  const { scope } = opening.parent.request;
  const { version } = storageFor(scope, field.owner, opening.config);
  const sharing = [field, ...types.aliasesOf(field)];
  let fault: string | undefined;
  if (sharing.some(({ readonly }) => readonly)) fault = 'is @readonly';
  else if (sharing.some(({ name }) => name === version?.value)) fault = 'is the version';
  else if (isPosition(field, scope, types)) fault = 'stores the order of a list';
  if (!fault) return;
  const message = `"${writes.subject}" has createMissing, which writes "${coordinate(field)}", but that property ${fault}. Remove createMissing, or link by another field.`;
  problems.add('READONLY_FIELD', message, writes.createMissing?.node);
}
