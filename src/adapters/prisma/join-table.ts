import type { Mapping } from './mapping.js';
import type { Column, RelationField, Table } from './schema.js';
import { columnsOf } from './sql.js';

/** The table that Prisma keeps for an implicit many-to-many relation, seen from one of its fields. */
export interface JoinTable extends Pick<Table, 'name' | 'schema'> {
  readonly parent: End;
  readonly child: End;
}

export interface End {
  /** Its column in the join table. */
  readonly name: string;
  readonly table: Table;
  readonly key: Column;
}

export function joinTableOf(mapping: Mapping, model: string, property: string): JoinTable {
  const own = mapping.table(model);
  const field = own.relations.get(property) as RelationField;
  const other = mapping.table(field.model);
  // Column A is for the model whose name sorts first, or in a self-relation for the field.
  const isFirst =
    own === other ? property < (mapping.opposite(model, property) ?? '') : own.model < other.model;
  const [a, b] = isFirst ? [own, other] : [other, own];
  const end = (table: Table, isA: boolean): End => ({
    name: isA ? 'A' : 'B',
    table,
    key: columnsOf(table, mapping.keyOf(table.model))[0] as Column,
  });
  return {
    name: `_${field.name ?? `${a.model}To${b.model}`}`.slice(
      0,
      mapping.database.provider === 'mysql' ? 64 : 63,
    ),
    schema: a.schema,
    parent: end(own, isFirst),
    child: end(other, !isFirst),
  };
}
