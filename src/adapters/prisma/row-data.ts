import { type Data, entryOf } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Insert, Update } from '../saving/order.js';
import type { References } from '../saving/store.js';
import { pointerTo, tiesOf } from './identity.js';
import type { Mapping, Relation } from './mapping.js';
import { moveData } from './moves.js';
import type { Column } from './schema.js';
import { distinctVersion, toColumn } from './values.js';
import { DbNull } from './version.js';

// Relations are written as foreign keys: a nested `connect` would take a child from another parent.

/** In a nested write, Prisma fills in the key to the parent. */
export function insertData(mapping: Mapping, { row, references }: Insert, isNested: boolean): Data {
  const entity = row.entity as Data;
  const keys = foreignKeys(mapping, row, references);
  if (isNested) for (const field of mapping.tie(row)?.fields ?? []) keys[field] = undefined;
  else Object.assign(keys, tiesOf(mapping, row));
  const data: Data = {};
  for (const [field, column] of mapping.tableAt(row).columns) {
    const value = entryOf(Object.hasOwn(keys, field) ? keys : entity, field);
    if (value !== undefined) data[field] = toColumn(column, value);
  }
  return data;
}

export function updateData(mapping: Mapping, { row, columns, references, moves }: Update): Data {
  const table = mapping.tableAt(row);
  const { version } = row;
  const values = Object.fromEntries(columns.map((field) => [field, (row.entity as Data)[field]]));
  const data: Data = {};
  for (const [field, given] of Object.entries({
    ...values,
    ...foreignKeys(mapping, row, references),
    ...(moves && moveData(mapping, row)),
  })) {
    const column = table.columns.get(field) as Column;
    const value = toColumn(
      column,
      field === version?.property
        ? distinctVersion(column, mapping.database.provider, version.before, given)
        : given,
    );
    // `set`, so that a custom scalar's object is never read as an operation such as `increment`.
    const isObject = typeof value === 'object' && value !== null && !(value instanceof Date);
    data[field] = isObject && column.type !== 'Json' ? { set: value } : value;
  }
  return data;
}

function foreignKeys(mapping: Mapping, row: Row, references: References): Data {
  const data: Data = {};
  for (const [property, entity] of references)
    Object.assign(data, pointerTo(mapping.relation(row, property) as Relation, entity));
  return data;
}

/** A text that equal data shares. `undefined` for data that no text tells apart for certain. */
export function fingerprint(data: Data): string | undefined {
  let isPlain = true;
  const text = JSON.stringify(data, function (this: Data, name, value: unknown) {
    const raw = this[name];
    if (raw instanceof Date) return `date ${value}`;
    if (typeof raw !== 'object' || raw === null) return `${typeof raw} ${String(raw)}`;
    if (Array.isArray(raw) || [Object.prototype, null].includes(Object.getPrototypeOf(raw))) return raw;
    if (typeof value === 'string') return `text ${value}`;
    if (raw === DbNull) return 'DbNull';
    isPlain = false;
    return undefined;
  });
  return isPlain ? text : undefined;
}
