import { type EntityProperty, wrap } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { asStored, type Work } from '../saving/work.js';
import { columnBeside, metaOf, relationOf, tieOf } from './mapping.js';

/** Refuses what a flush could not do, or would skip without a word. */
export function refuseUnsavable(work: Work): void {
  const made = new Set(work.inserts.map(({ entity }) => entity));
  for (const row of work.rows) {
    if (!row.isNew) refuseKeyless(row.entity);
    for (const { link } of row.relations)
      for (const entity of link) if (!made.has(entity)) refuseKeyless(entity);
  }
  work.moves.forEach(refuseUnmovable);
  for (const rows of [work.inserts, work.updates, work.detaches]) rows.forEach(refuseReadonly);
  for (const { parent } of [...work.joins, ...work.unjoins]) refuseReadonly(parent);
  for (const row of work.detaches) {
    const tie = tieOf(row) as EntityProperty;
    if (tie.nullable) continue;
    throw new TypeError(
      `A ${row.type} cannot be removed from "${row.parent?.type}.${row.property}": "${tie.name}" is not nullable. Set orphanRemoval: true on the relation.`,
    );
  }
  for (const [{ entity, type }, references] of work.references) {
    for (const [property, target] of references) {
      const prop = relationOf(entity, property);
      const hasKey = !target || wrap(target, true).hasPrimaryKey();
      if (prop.persist !== false || (hasKey && columnBeside(entity, prop))) continue;
      throw new TypeError(
        `"${type}.${property}" has persist: false, so MikroORM would not store it. Let the relation own its column, or omit it from the input.`,
      );
    }
  }
}

function refuseUnmovable(row: Row): void {
  const [left, joined] = [tieOf(asStored(row)), tieOf(row)];
  const key = metaOf(row.entity)
    .getPrimaryProps()
    .flatMap(({ fieldNames }) => fieldNames);
  const from = `"${row.from?.parent.type}.${row.from?.property}"`;
  if ([left, joined].some((tie) => tie?.fieldNames.some((column) => key.includes(column))))
    throw new TypeError(
      `A ${row.type} cannot move from ${from}: its parent is part of its primary key. Give it a key of its own, or take MOVE out of allow.`,
    );
  if (left && left !== joined && !left.nullable)
    throw new TypeError(
      `A ${row.type} cannot move from ${from} to "${row.parent?.type}.${row.property}": "${left.name}" is not nullable. Make it so, or take MOVE out of allow.`,
    );
}

function refuseKeyless(entity: object): void {
  if (wrap(entity, true).hasPrimaryKey?.()) return;
  throw new TypeError(
    `This ${metaOf(entity).className} has no primary key yet. Flush it first, or use saveNew.`,
  );
}

function refuseReadonly({ entity, type, path }: Row): void {
  const { readonly, virtual } = metaOf(entity);
  if (!readonly && !virtual) return;
  throw new PatchError([
    { code: 'NOT_ALLOWED', path, message: `A ${type} is read-only, so it cannot be written. Leave it out.` },
  ]);
}
