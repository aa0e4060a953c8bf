import type { EntityMetadata, ObjectLiteral } from 'typeorm';
import type { Subject } from 'typeorm/persistence/Subject.js';
import type { Row } from '../../runtime/api/adapter.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { type Key, nameOf, readByKeys } from './by-keys.js';
import { type Condition, mirrorsOf, ownValue, pointAt, textOf } from './columns.js';
import { isMysql, isPostgres, isSqlite, lockMode } from './dialect.js';
import { baseOf, type Column, type Relation } from './mapping.js';
import type { Save } from './save.js';

export async function refuseCycle(
  { manager, mapping }: Save,
  row: Row,
  { metadata, entity = {} }: Subject,
): Promise<void> {
  const relation = metadata.treeParentRelation as Relation;
  const parent = ownValue(relation, entity);
  if (!parent) return;
  const keyOf = (node: unknown): string => textOf(mapping.source, pointAt(relation.joinColumns, node));
  const ancestors = await manager
    .getTreeRepository(baseOf(metadata).target)
    .createAncestorsQueryBuilder('node', 'closure', parent)
    .withDeleted()
    .getMany();
  if (![parent, ...ancestors].some((node) => keyOf(node) === keyOf(row.entity))) return;
  const [path = row.path] = [relation, ...mirrorsOf(relation)].flatMap(({ propertyPath }) =>
    row.paths.has(propertyPath) ? [row.paths.get(propertyPath)] : [],
  );
  throw new PatchError([
    {
      code: 'INVALID_VALUE',
      path,
      message: `A ${row.type} cannot move below itself. Choose another parent.`,
    },
  ]);
}

/**
 * Gives a node that changes its parent, and all below it, their new bounds or paths. False where that is left to
 * TypeORM. Its own statements break a nested set when a node moves to an ancestor, and a path in which one key ends like another.
 */
export async function moveSubtree(
  save: Save,
  row: Row,
  { metadata, entity = {} }: Subject,
): Promise<boolean> {
  const { source } = save.mapping;
  const meta = baseOf(metadata);
  const relation = metadata.treeParentRelation as Relation;
  const parent = ownValue(relation, entity);
  const before = save.stored.get(row.entity)?.valuesOf(relation.joinColumns) ?? [];
  if (textOf(source, before) === textOf(source, pointAt(relation.joinColumns, parent))) return false;
  const keyOf = (node: unknown): Key =>
    pointAt(relation.joinColumns, node).map(
      ([column, value]): Condition => [column.referencedColumn as Column, value],
    );

  if (metadata.treeType === 'nested-set' && parent)
    return moveBounds(save, meta, keyOf(row.entity), keyOf(parent));
  if (
    metadata.treeType !== 'materialized-path' ||
    !(isPostgres(source) || isMysql(source) || isSqlite(source))
  )
    return false;
  return movePaths(save, meta, keyOf(row.entity), parent ? keyOf(parent) : undefined);
}

async function moveBounds(save: Save, meta: EntityMetadata, node: Key, parent: Key): Promise<boolean> {
  const columns = [meta.nestedSetLeftColumn, meta.nestedSetRightColumn] as Column[];
  const [left, right] = (await readNode(save, meta, node, columns)).map(Number);
  const [parentLeft, parentRight] = (await readNode(save, meta, parent, columns)).map(Number);
  if (!left || !right || !parentLeft || !parentRight) return false;
  // The subtree goes in before this bound, and what it passes closes the gap.
  const bound = parentLeft > left ? parentLeft + 1 : parentRight;
  const size = right - left + 1;
  const [from, to, shift, distance] =
    bound > right ? [right + 1, bound - 1, -size, bound - right - 1] : [bound, left - 1, size, bound - left];
  const names = columns.map((column) => nameOf(save.mapping.source, column));
  const assignments = names.map(
    (name) =>
      `${name} = ${name} + CASE WHEN ${name} BETWEEN ${left} AND ${right} THEN ${distance} WHEN ${name} BETWEEN ${from} AND ${to} THEN ${shift} ELSE 0 END`,
  );
  const span = `BETWEEN ${Math.min(left, from)} AND ${Math.max(right, to)}`;
  await update(
    save,
    meta,
    `${assignments.join(', ')} WHERE ${names.map((name) => `${name} ${span}`).join(' OR ')}`,
  );
  return true;
}

async function movePaths(
  save: Save,
  meta: EntityMetadata,
  node: Key,
  parent: Key | undefined,
): Promise<boolean> {
  const { source } = save.mapping;
  const column = meta.materializedPathColumn as Column;
  const [before] = await readNode(save, meta, node, [column]);
  // A row that TypeORM did not insert has no path, and every path starts with an empty one.
  if (!before) return true;
  const [above] = parent ? await readNode(save, meta, parent, [column]) : [];
  const after = `${above ?? ''}${node.map(([, value]) => value).join('_')}.`;
  const [name, length] = [nameOf(source, column), [...String(before)].length];
  const rest = `SUBSTR(${name}, ${length + 1})`;
  const path = isMysql(source) ? `CONCAT(:after, ${rest})` : `:after || ${rest}`;
  await update(save, meta, `${name} = ${path} WHERE SUBSTR(${name}, 1, ${length}) = :before`, {
    before,
    after,
  });
  return true;
}

async function readNode(
  { manager, mapping: { source } }: Save,
  meta: EntityMetadata,
  key: Key,
  columns: readonly Column[],
): Promise<unknown[]> {
  const [found] = await readByKeys(manager, source, meta, [key], columns, lockMode(source));
  return found ? columns.map(found.get) : [];
}

/** A query builder would raise the version of every row that it passes. */
function update(
  { runner, mapping }: Save,
  { tablePath }: EntityMetadata,
  rest: string,
  parameters: ObjectLiteral = {},
): Promise<unknown> {
  const { driver } = mapping.source;
  const table = tablePath
    .split('.')
    .map((name) => name && driver.escape(name))
    .join('.');
  // TypeORM 0.3 takes a third argument.
  const bind: (sql: string, named: ObjectLiteral, native: ObjectLiteral) => [string, unknown[]] =
    driver.escapeQueryWithParameters;
  return runner.query(...bind.call(driver, `UPDATE ${table} SET ${rest}`, parameters, {}));
}
