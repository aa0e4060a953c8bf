import type { Data } from '../../../model/data.js';
import type { Row } from '../../../runtime/api/adapter.js';
import type { Path } from '../../../runtime/api/patch-error.js';
import { keyText } from '../../../runtime/entity/key-text.js';
import type { Naming } from './naming.js';

/** A place in the input that a database may have refused: a written field, or a removed row. */
export interface Suspect {
  readonly row: Row;
  readonly path: Path;
  readonly columns: readonly string[];
  /** The scalars that it writes, or the key that it removes. */
  readonly values: readonly string[];
  /** It may write a foreign key. */
  readonly refers: boolean;
}

export function rowsUnder(root: Row): Row[] {
  const rows = [root];
  for (const row of rows)
    for (const relation of row.relations) for (const child of relation.rows) rows.push(child);
  return rows;
}

export function keyValues({ entity, key }: Row): string[] {
  return key.flatMap((property) => keyText((entity as Data)[property]) ?? []);
}

export function removal(row: Row): Suspect {
  return { row, path: row.path, columns: [], values: keyValues(row), refers: false };
}

export function writtenFields(naming: Naming, row: Row): Suspect[] {
  if (row.op === 'remove') return [];
  return [...row.paths].flatMap(([property, path]) => {
    const relation = row.relations.find((each) => each.property === property);
    const isWritten = relation ? relation.link.length > 0 : row.isNew || row.columns.includes(property);
    if (!isWritten) return [];
    const columns = naming.columnNames(row, property);
    // A linked entity's key is among its own scalars.
    if (relation) return { row, path, columns, values: scalarsIn(relation.link, 2), refers: true };
    if (columns.length === 0) return [];
    const values = scalarsIn((row.entity as Data)[property], columns.length > 1 ? 2 : 1);
    const isForeignKey = naming.isForeignKey?.(row, property) ?? /(_id|.Id|.ID)$/.test(property);
    return { row, path, columns, values, refers: isForeignKey && values.length > 0 };
  });
}

function scalarsIn(value: unknown, depth: number): string[] {
  if (value == null || typeof value === 'function') return [];
  if (typeof value !== 'object') return [String(value)];
  // A date or a decimal prints itself.
  if (!Array.isArray(value) && !/^\[object /.test(String(value.toString?.() ?? '[object ')))
    return [keyText(value) ?? ''];
  return depth === 0 ? [] : Object.values(value).flatMap((part) => scalarsIn(part, depth - 1));
}
