import type { DataSource, EntityMetadata } from 'typeorm';
import { suggest } from '../../model/suggest.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { OnRemove } from '../saving/store.js';
import type { Mapping, Relation, TypeOrmOptions } from './mapping.js';

/** What the mapping says becomes of a removed child. */
export function mappedRemoval(source: DataSource, relation: Relation): OnRemove | undefined {
  if (relation.isManyToMany) return 'detach';
  const action = orphanAction(relation);
  if (action === 'delete' || action === 'soft-delete') return 'delete';
  // TypeORM applies its default, nullify, to one-to-many relations alone.
  if (!relation.isOneToMany || action !== 'nullify') return undefined;
  if (relation.inverseRelation?.joinColumns.every((column) => column.isNullable)) return 'detach';
  // From 1.0, which has `dataSource`, it deletes a child whose key it cannot clear.
  return source.manager.dataSource ? 'delete' : undefined;
}

export function isSoftRemoval(mapping: Mapping, { parent, property }: Row): boolean {
  return orphanAction(mapping.relation(parent as Row, property as string) as Relation) === 'soft-delete';
}

function orphanAction({ orphanedRowAction, inverseRelation }: Relation): Relation['orphanedRowAction'] {
  const actions = [inverseRelation?.orphanedRowAction, orphanedRowAction];
  return actions.find((action) => action && action !== 'nullify') ?? 'nullify';
}

export function checkRemovalValues({ onRemove = {} }: TypeOrmOptions): void {
  for (const [name, action] of Object.entries(onRemove)) {
    if (action === undefined || action === 'delete' || action === 'detach') continue;
    throw new TypeError(
      `onRemove has ${JSON.stringify(action)} for "${name}". Give 'delete' or 'detach'. For a soft delete, set the relation's orphanedRowAction to 'soft-delete'.`,
    );
  }
}

/** It waits for a save, as an adapter may be made before its data source is initialized. */
export function checkRemovalNames(mapping: Mapping, rows: readonly Row[]): void {
  for (const name of Object.keys(mapping.options.onRemove ?? {})) {
    const [type = '', ...path] = name.split('.');
    const named = mapping.findNamed(type);
    if (!named && rows.some((row) => row.type === type && mapping.relation(row, path.join('.')))) continue;
    // A child's class need not be named as its type, so it may be one that this save has not met under another name.
    const met = new Set(named ? [] : rows.map((row) => mapping.meta(row)));
    const owners = named
      ? [named, ...named.childEntityMetadatas]
      : mapping.source.entityMetadatas.filter((meta) => !met.has(meta));
    if (owners.some((meta) => meta.hasRelationWithPropertyPath(path.join('.')))) continue;
    const known = named ? namesIn(type, named) : rows.flatMap((row) => namesIn(row.type, mapping.meta(row)));
    throw new TypeError(
      `onRemove names "${name}", which is no relation. Name one as 'Type.property'.${suggest(name, new Set(known))}`,
    );
  }
}

function namesIn(type: string, { relations }: EntityMetadata): string[] {
  return relations.map(({ propertyPath }) => `${type}.${propertyPath}`);
}
