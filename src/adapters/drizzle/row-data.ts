import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Insert, Update } from '../saving/order.js';
import type { Pair, References } from '../saving/store.js';
import { laterTime } from '../saving/time-versions.js';
import type { Mapping } from './mapping.js';
import type { Relation } from './relations.js';
import { columnOf, type Fields, isGenerated, nullable, type TableInfo } from './tables.js';
import { named, pick, type Tuple, tupleOf } from './tuples.js';
import { tickOf, toColumn } from './values.js';

/** An entity as the transaction has it by now: a new one gets its generated key only once the save is sure. */
export type Current = (entity: object) => object;

export function insertData(mapping: Mapping, current: Current, { row, references }: Insert): Data {
  const table = mapping.tableAt(row);
  const data: Data = { ...mapping.tie(row)?.filter?.equalities };
  for (const [field, column] of table.columns) {
    const value = Object.hasOwn(row.entity, field) ? (row.entity as Data)[field] : undefined;
    if (value !== undefined && !isGenerated(column)) data[field] = toColumn(column, value);
  }
  return Object.assign(data, pointers(mapping, current, row, references), tiesOf(mapping, current, row));
}

export function updateData(
  mapping: Mapping,
  current: Current,
  { row, columns, references, moves }: Update,
): Data {
  const table = mapping.tableAt(row);
  const { version, from } = row;
  const data: Data = {};
  if (moves) {
    const left = from && mapping.tie(from);
    Object.assign(data, left && cleared(table, left.to), mapping.tie(row)?.filter?.equalities);
  }
  for (const field of columns) {
    const column = columnOf(table, field);
    const value = (row.entity as Data)[field] ?? null;
    data[field] = toColumn(
      column,
      field === version?.property ? laterTime(version.before, value, tickOf(column)) : value,
    );
  }
  Object.assign(data, pointers(mapping, current, row, references), moves && tiesOf(mapping, current, row));
  // A foreign key may share a column with the primary key, which is known to stay as it is.
  for (const field of table.key) delete data[field];
  return data;
}

/** A foreign key that points at nothing. Where all of it is required, the database will say so. */
export function cleared(table: TableInfo, fields: Fields): Data {
  const some = nullable(table, fields);
  return Object.fromEntries((some.length > 0 ? some : fields).map((field) => [field, null]));
}

function pointers(mapping: Mapping, current: Current, row: Row, references: References): Data {
  const data: Data = {};
  const tie = mapping.tie(row)?.to ?? [];
  for (const [property, entity] of references) {
    const { source, from, target, to } = mapping.relation(row, property) as Relation;
    const own = from.filter((field) => !tie.includes(field));
    // A new row is null by itself, and may have been given the foreign key as a scalar.
    if (entity) Object.assign(data, named(from, tupleOf(target, to, current(entity))));
    else if (!row.isNew || row.paths.has(property)) Object.assign(data, cleared(source, own));
  }
  return data;
}

function tiesOf(mapping: Mapping, current: Current, row: Row): Data {
  const tie = mapping.tie(row);
  return tie ? named(tie.to, sourceOf(mapping, current, row.parent as Row, tie)) : {};
}

function sourceOf(mapping: Mapping, current: Current, parent: Row, { source, from }: Relation): Tuple {
  const entity = current(parent.entity);
  return tupleOf(
    source,
    from,
    pick(entity, from).includes(undefined) ? mapping.withTies(parent, from) : entity,
  );
}

/** The rows of a join table for pairs of one relation. */
export function joinData(
  mapping: Mapping,
  current: Current,
  pairs: readonly Pair[],
): { table: TableInfo; fields: Fields; tuples: Tuple[] } {
  const { parent: first, property } = pairs[0] as Pair;
  const relation = mapping.relation(first, property) as Relation;
  const { table, from, to } = relation.through as NonNullable<Relation['through']>;
  const tuples = pairs.map(({ parent, entity }) => [
    ...sourceOf(mapping, current, parent, relation),
    ...tupleOf(relation.target, relation.to, current(entity)),
  ]);
  return { table, fields: [...from, ...to], tuples };
}
