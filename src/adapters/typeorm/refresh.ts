import type { ObjectLiteral } from 'typeorm';
import type { Data } from '../../model/data.js';
import type { Row } from '../../runtime/api/adapter.js';
import { equal } from '../../runtime/entity/equal.js';
import { groupBy, type Work } from '../saving/work.js';
import { isKeyText, mayDiffer, storesAlike } from './alike.js';
import { type Key, keyBatches, readByKeys, selectByKeys } from './by-keys.js';
import { type Condition, mirrorsOf, ownValue, pointAt, textOf, toReference } from './columns.js';
import { baseOf, type Column, type Relation } from './mapping.js';
import { isSoftRemoval } from './removal.js';
import type { Save } from './save.js';
import { foreignKey } from './subjects.js';

/** Brings the caller's entities up to date with what was written, beyond what TypeORM reads back itself. */
export async function refresh(save: Save, work: Work): Promise<void> {
  await readBack(save, work);
  const staying = [...work.inserts, ...save.changed.keys()];
  await followForeignKeys(save, staying);
  for (const row of staying) setRelationIds(save, row);
}

/** Reads the columns that the database may have rounded or filled in, with one query per table. */
async function readBack(save: Save, { rows, deletes }: Work): Promise<void> {
  const { manager, mapping, edits } = save;
  const { source } = mapping;
  const softRemoved = new Set(deletes.filter((row) => isSoftRemoval(mapping, row)));
  const doubts = rows
    .map((row) => ({ row, columns: doubtful(save, row, softRemoved.has(row)) }))
    .filter(({ columns }) => columns.length > 0);
  for (const group of groupBy(doubts, ({ row }) => baseOf(mapping.meta(row)).name).values()) {
    const meta = baseOf(mapping.meta(group[0]?.row as Row));
    const keys = group.map(({ row }) => mapping.primaryKey(row));
    const wanted = [...new Set(group.flatMap(({ columns }) => columns))];
    const found = await readByKeys(manager, source, meta, keys, wanted);
    const byKey = new Map(found.map((each) => [textOf(source, each.key), each]));
    for (const [index, { row, columns }] of group.entries()) {
      const fresh = byKey.get(textOf(source, keys[index] as Key));
      if (!fresh) continue;
      for (const column of columns) {
        const [held, value] = [ownValue(column, row.entity), fresh.get(column)];
        // As after TypeORM's own save, the entity keeps its spelling of the same value.
        const isSame =
          typeof held !== 'function' && !isKeyText(column, held) && storesAlike(source, column, held, value);
        if (!isSame && !equal(held, value)) edits.set(row.entity, column, value);
      }
    }
  }
}

function doubtful(save: Save, row: Row, isSoftRemoved: boolean): Column[] {
  const { source } = save.mapping;
  const changed = save.changed.get(row);
  const isUnread = save.mapping.overridesSequence(row);
  return save.mapping.meta(row).nonVirtualColumns.filter((column) => {
    if (column.isVirtualProperty || column.isPrimary) return false;
    const isStamp = column.isUpdateDate || column.isVersion;
    if (isSoftRemoved) return isStamp || column.isDeleteDate;
    const value = ownValue(column, row.entity);
    if (isUnread && value === undefined) return column.isSelect;
    if (!row.isNew && !changed?.has(column)) return false;
    if (!row.isNew && !column.isUpdate) return true;
    const isReturned = isStamp || (row.isNew && (column.isCreateDate || column.default !== undefined));
    const isReference = column.referencedColumn && !isKeyText(column, value);
    return !isReturned && !isReference && mayDiffer(source, column, value);
  });
}

/** A loaded relation would otherwise keep its old entity, which TypeORM's next save would link again. */
async function followForeignKeys(save: Save, rows: readonly Row[]): Promise<void> {
  const { manager, mapping, edits } = save;
  const { source } = mapping;
  const stale = new Map<Relation, Map<Row, Key>>();
  for (const row of rows) {
    for (const relation of mapping.meta(row).relationsWithJoinColumns) {
      const held = ownValue(relation, row.entity);
      if (held === undefined || !isSetByScalar(save, row, relation)) continue;
      const key = foreignKey(save, row, relation);
      if (textOf(source, key) === textOf(source, pointAt(relation.joinColumns, held))) continue;
      if (toReference(key)) stale.set(relation, (stale.get(relation) ?? new Map()).set(row, key));
      else edits.set(row.entity, relation, null);
    }
  }
  for (const [relation, keys] of stale) {
    const targets = Array.from(keys.values(), (key) =>
      key.map(([column, value]): Condition => [column.referencedColumn as Column, value]),
    );
    const found = new Map<string, ObjectLiteral>();
    for (const batch of keyBatches(source, targets)) {
      const query = selectByKeys(manager, source, relation.inverseEntityMetadata, batch);
      // Find options bring the eager relations.
      for (const entity of await query.setFindOptions({}).getMany())
        found.set(textOf(source, pointAt(relation.joinColumns, entity)), entity);
    }
    for (const [row, key] of keys) edits.set(row.entity, relation, found.get(textOf(source, key)) ?? null);
  }
}

function isSetByScalar({ changed }: Save, row: Row, relation: Relation): boolean {
  return mirrorsOf(relation).some((column) => row.isNew || changed.get(row)?.has(column));
}

function setRelationIds(save: Save, row: Row): void {
  for (const relationId of save.mapping.meta(row).relationIds) {
    const { relation, propertyName } = relationId;
    let held = ownValue(relation, row.entity);
    if (isSetByScalar(save, row, relation) && held === undefined)
      held = toReference(foreignKey(save, row, relation));
    else if (!isWritten(save, row, relation)) continue;
    const view: Data = {};
    relation.setEntityValue(view, held);
    relationId.setValue(view);
    if (propertyName in view) save.edits.assign(row.entity as Data, propertyName, view[propertyName]);
  }
}

function isWritten(save: Save, row: Row, relation: Relation): boolean {
  return (
    save.changed.get(row)?.has(relation) ||
    isSetByScalar(save, row, relation) ||
    row.relations.some(({ property }) => property === relation.propertyPath)
  );
}
