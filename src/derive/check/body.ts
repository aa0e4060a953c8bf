import type { Spec } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import type { Context } from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import { isLeaf } from '../source/source-type.js';
import { namedType } from '../source/type-nodes.js';

/** Reports fields in the body of a declared input that could not be published as written. */
export function checkBody(
  { name, definition, writes }: Spec,
  names: InputNames,
  { types, declared, marks, problems }: Context,
): void {
  const seen = new Set<string>();
  for (const field of definition?.fields ?? []) {
    const typeName = namedType(field.type);
    const type = types.get(typeName);
    const subject = `"${name}.${field.name.value}"`;
    if (seen.has(field.name.value)) {
      problems.add('NAME_COLLISION', `${subject} is written twice. Keep one.`, field.name);
    } else if (marks.has(`${name}.${field.name.value}`)) {
      problems.add(
        'INVALID_CONFIG',
        `${subject} is in the body of a derived input. Put @readonly, @computed and @property on the source field.`,
        field.name,
      );
    } else if (type && type.kind !== 'input' && !isLeaf(type)) {
      problems.add(
        'INVALID_CONFIG',
        `${subject} has the output type ${typeName}. Derive an input from it, and use that.`,
        field.type,
      );
    } else if (!type && !declared.has(typeName) && !names.drafts.has(typeName)) {
      const hint = suggest(typeName, [...types.byName.keys(), ...names.drafts.keys()]) || ' Define it.';
      problems.add('UNKNOWN_TYPE', `${subject} has the unknown type "${typeName}".${hint}`, field.type);
    }
    seen.add(field.name.value);
  }
  for (const field of writes.keys()) {
    if (seen.has(field)) continue;
    const hint = suggest(field, seen) || ` Add it to "input ${name}" in the SDL.`;
    const message = `options.inputs.${name}.writes names "${field}", but the body of ${name} has no such field.${hint}`;
    problems.add('UNKNOWN_FIELD', message, definition?.name);
  }
}
