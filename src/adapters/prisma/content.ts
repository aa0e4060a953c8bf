import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Mapping } from './mapping.js';

/** What deleting a row would lose, as `Layout.contentOf` has it. */
export function contentOf(mapping: Mapping, row: Row): Map<string, unknown> {
  const entity = row.entity as Data;
  const { model, columns, relations, foreignKeys } = mapping.tableAt(row);
  const known = [...mapping.keyOf(model), ...(mapping.tie(row)?.fields ?? [])];
  const content = new Map<string, unknown>();
  for (const [field, { isUpdatedAt, literal }] of columns) {
    // A new row gets these again by itself.
    const isRefilled = isUpdatedAt || (literal !== undefined && String(entity[field]) === literal);
    if (!known.includes(field) && !isRefilled) content.set(field, entity[field]);
  }
  const back = row.parent && mapping.opposite(mapping.tableOf(row.parent), row.property as string);
  for (const [property, { isList }] of relations) {
    const held = entity[property];
    const fields = foreignKeys.get(property)?.fields;
    if (property === back && !isList) continue;
    if (!fields) content.set(property, held && [held].flat());
    // An input that has the relation carries its foreign key.
    else if (held && fields.filter((field) => content.delete(field)).length > 0) content.set(property, held);
  }
  return content;
}
