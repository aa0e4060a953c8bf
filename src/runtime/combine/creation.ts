import type { Data } from '../../model/data.js';
import { refuse } from '../check/items.js';
import { step, type Trail } from '../check/trail.js';
import { keyTrail } from '../entity/keys.js';
import { allows, type ChildField, isOpen, type OpenMember } from '../prepare/input.js';
import type { Comparison } from './comparison.js';
import { branchTrail, wrap } from './entity-reader.js';
import { chooseForNew, hasChoice } from './field-choice.js';
import { isSpare } from './groups.js';
import { jsonPatch } from './json-patch.js';

/** The input for a field whose objects are all new. */
export function createAll(comparison: Comparison, field: ChildField, value: unknown, trail: Trail): unknown {
  if (!comparison.isWriting) return undefined;
  if (Array.isArray(value)) comparison.countNew(value.length, trail);
  return comparison.each(field, value, trail, (object, at) => create(comparison, field, object, at));
}

/** The input for a new object. */
export function create(comparison: Comparison, holder: ChildField, object: unknown, outer: Trail): Data {
  const member = comparison.member(holder.input, object);
  const trail = branchTrail(member, outer);
  comparison.enter(trail);
  if (!isOpen(member)) {
    refuse(comparison, 'created', member, trail);
    return {};
  }
  if (comparison.creating.has(object)) {
    comparison.report(
      'NOT_ALLOWED',
      trail,
      `A new ${member.type} cannot hold itself. Leave this reference out.`,
    );
    return {};
  }
  const hasKey = comparison.keyOf(member, object as Data) !== undefined;
  const moved = hasKey && comparison.arrive(holder, member, object as Data, outer);
  if (moved) return moved;
  if (hasKey && !allows(holder, member, 'UPSERT')) {
    comparison.report(
      'NOT_ALLOWED',
      keyTrail(member.input, trail),
      `The server chooses the key of a new ${member.type}. Leave it out, or allow UPSERT.`,
    );
    return {};
  }
  if (member.isEntity && !hasKey && !allows(holder, member, 'CREATE'))
    refuse(comparison, 'created', member, trail);
  comparison.creating.add(object);
  const fields = newFields(comparison, member, object as Data, hasKey, trail);
  comparison.creating.delete(object);
  return wrap(member, fields);
}

function newFields(
  comparison: Comparison,
  { input, type }: OpenMember,
  object: Data,
  hasKey: boolean,
  trail: Trail,
): Data {
  const result: Data = {};
  for (const declared of input.fields) {
    const field = hasChoice(declared) ? chooseForNew(comparison, declared, object, trail, result) : declared;
    if (!field) continue;
    const isSent =
      field.kind === 'key'
        ? hasKey && !isSpare(field)
        : field.required || (field.isWritten && field.kind !== 'version');
    const value = isSent ? comparison.read(object, field) : undefined;
    const at = step(trail, field.name);
    if (value === undefined) {
      const isNeeded = isSent && field.nonNull && field.list.length === 0;
      if (isNeeded) comparison.report('MISSING_FIELD', at, `A new ${type} needs "${field.name}".`);
    } else if (value === null) {
      if (!input.isOneOf) result[field.name] = null;
    } else if (field.kind === 'child') result[field.name] = createAll(comparison, field, value, at);
    else if (field.kind === 'json') result[field.name] = jsonPatch(comparison, undefined, value, at);
    else result[field.name] = comparison.leaf(input, field, value, at);
  }
  return result;
}
