import { type FieldModel, refusesNull } from '../model/model.js';
import type { TypeNames } from './type-names.js';

/** The type of a field that is no child, without the nulls that `check` refuses. `item` replaces its scalar. */
export function leafType(
  input: string,
  field: FieldModel,
  names: TypeNames,
  {
    isNonNull = refusesNull(field),
    item,
  }: { readonly isNonNull?: boolean; readonly item?: string | undefined } = {},
): string {
  const type = `${names.type(input)}['${field.name}']`;
  const { list = [] } = field;
  // A body field is published as written, so its items may take nulls that the source's refuse.
  const published = names.listLevels(input, field.name);
  if (!item && list.every((nonNull, level) => published[level] || !nonNull))
    return isNonNull ? `NonNullable<${type}>` : type;
  const scalar = item ?? list.reduce((outer) => `NonNullable<${outer}[number]>`, `NonNullable<${type}>`);
  return names.inLists(scalar, list, isNonNull);
}
