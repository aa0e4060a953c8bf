import { type EntityProperty, wrap } from '@mikro-orm/core';
import type { Row } from '../../runtime/api/adapter.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import type { Work } from '../saving/work.js';
import { columnBeside, metaOf, relationOf, tieOf } from './mapping.js';

/** Refuses what a flush could not do, or would skip without a word. */
export function refuseUnsavable(work: Work): void {
  for (const row of work.rows) {
    if (!row.isNew) refuseKeyless(row.entity);
    for (const { link } of row.relations) link.forEach(refuseKeyless);
  }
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
