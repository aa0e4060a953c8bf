import type { Written } from '../../config/spec.js';
import type { SourceField, SourceType } from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';
import type { Context, DraftInput, Scope } from './draft-input.js';

/** The property that `position` names: that of the field with this name, else the name itself. */
export function positionProperty({ value }: Written, type: SourceType, types: TypeIndex): string {
  const fields = [type, ...types.membersOf(type)].map((owner) => types.fieldsOf(owner).get(value));
  return fields.findLast(Boolean)?.property ?? value;
}

/** Whether some list in this scope keeps its order in the field's property. */
export function isPosition({ owner, property }: SourceField, scope: Scope, types: TypeIndex): boolean {
  return scope.configs.some(({ of, position }) => {
    if (!position || (of.value !== owner.name && !types.get(of.value)?.members.includes(owner.name)))
      return false;
    return positionProperty(position, owner, types) === property;
  });
}

/** The same, for a draft, which then differs from the shared input of its type. */
export function holdsPosition(field: SourceField, draft: DraftInput, { types }: Context): boolean {
  const { scope } = draft.request;
  if (scope.configs.length === 0 || !isPosition(field, scope, types)) return false;
  draft.isTouched = true;
  return true;
}
