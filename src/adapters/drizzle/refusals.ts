import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { notFound } from '../../runtime/api/messages.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { asStored, refuseKey, type Work } from '../saving/work.js';
import { isCounter } from './insert-rows.js';
import type { Mapping } from './mapping.js';
import type { Relation } from './relations.js';
import { columnOf, isGenerated, keyOf, nullable } from './tables.js';
import { pick, textOf } from './tuples.js';

/** Refuses, before any write, what Drizzle or the database would store as something else. */
export function refuseUnstorable(mapping: Mapping, work: Work): void {
  for (const row of work.inserts) refuseNewKey(mapping, row);
  for (const row of work.moves) refuseMove(mapping, row);
  for (const [row, references] of work.references)
    for (const [property, entity] of references)
      if (entity) refuseSharedColumn(mapping, row, property, entity);
  for (const row of work.rows)
    for (const { property } of row.relations) {
      const { holder, isList } = mapping.relation(row, property) as Relation;
      if (holder === 'join' && !isList && !row.isNew && (row.entity as Data)[property] === undefined)
        throw new TypeError(
          `"${row.type}.${property}" goes through a join table, so it must be loaded to be changed.`,
        );
    }
}

function refuseNewKey(mapping: Mapping, row: Row): void {
  const table = mapping.tableAt(row);
  for (const field of keyOf(table)) {
    const column = columnOf(table, field);
    const value = (row.entity as Data)[field];
    if (value == null) continue;
    // Drizzle 0.45 would fail on it, and 1.0 would store the row under another key.
    if (isGenerated(column))
      refuseKey(row, 'INVALID_VALUE', `The key of a new ${row.type} cannot be chosen. Leave it out.`);
    // MySQL takes 0 for a wish to generate one.
    if (mapping.dialect === 'mysql' && isCounter(column) && Number(value) === 0)
      refuseKey(row, 'INVALID_VALUE', `This cannot be the key of a ${row.type}.`);
  }
}

function refuseMove(mapping: Mapping, row: Row): void {
  const [before, table] = [asStored(row), mapping.tableAt(row)];
  const [left, joined] = [mapping.tie(before), mapping.tie(row)];
  const refuse = (why: string): never => {
    throw new TypeError(
      `A ${row.type} cannot move from "${before.parent?.type}.${before.property}" to "${row.parent?.type}.${row.property}": ${why}. Take MOVE out of allow.`,
    );
  };
  if (mapping.tableAt(before) !== table) refuse('they are in different tables');
  if (mapping.identityOf(before) !== mapping.identityOf(row)) refuse('that would change its primary key');
  if (left && nullable(table, left.to).length === 0 && !left.to.every((field) => joined?.to.includes(field)))
    refuse('its foreign key to the first cannot be null');
}

/** A foreign key may share a column, such as a tenant's, with the row's own key or its parent's. A link cannot change that. */
function refuseSharedColumn(mapping: Mapping, row: Row, property: string, entity: object): void {
  const { source, from, to } = mapping.relation(row, property) as Relation;
  const fixed = [...(row.isNew ? [] : source.key), ...(mapping.tie(row)?.to ?? [])];
  const [own, theirs] = [pick(mapping.withTies(row, from), from), pick(entity, to)];
  const differs = (field: string, index: number): boolean =>
    fixed.includes(field) &&
    own[index] !== undefined &&
    theirs[index] !== undefined &&
    textOf([own[index]]) !== textOf([theirs[index]]);
  if (from.some(differs))
    throw new PatchError([
      { code: 'NOT_FOUND', path: row.paths.get(property) ?? row.path, message: notFound(property) },
    ]);
}
