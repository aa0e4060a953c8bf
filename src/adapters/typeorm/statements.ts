import type { EntityMetadata } from 'typeorm';
import { Subject } from 'typeorm/persistence/Subject.js';
import { SubjectExecutor } from 'typeorm/persistence/SubjectExecutor.js';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import type { Pair } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import { type Key, keyBatches, matching } from './by-keys.js';
import { ownValue, textOf, toValues } from './columns.js';
import { isMysql, isPostgres, ROWS_PER_CHAIN, rowsPerStatement } from './dialect.js';
import { baseOf, isTree } from './mapping.js';
import { isSoftRemoval } from './removal.js';
import type { Save } from './save.js';
import { removeSubject, updateSubject, withoutTree } from './subjects.js';
import { moveSubtree, refuseCycle } from './trees.js';

/** TypeORM compares each subject of an executor with each other one. */
const SUBJECTS_PER_EXECUTOR = 1000;

/** Events are sent apart, once for the whole save. */
function execute({ runner }: Save, subjects: Subject[]): Promise<void> {
  return new SubjectExecutor(runner, subjects, { listeners: false }).execute();
}

export async function insertRows(save: Save, rows: readonly Row[]): Promise<void> {
  const { mapping } = save;
  const kindOf = (row: Row): string => `${mapping.meta(row).name} ${mapping.overridesSequence(row)}`;
  for (const group of groupBy(rows, kindOf).values()) {
    const width = mapping.meta(group[0] as Row).columns.length;
    const size = Math.min(SUBJECTS_PER_EXECUTOR, rowsPerStatement(mapping.source, width));
    for (const batch of inBatches(group, size)) {
      if (mapping.overridesSequence(batch[0] as Row)) await insertWithKeys(save, batch);
      else {
        const subjectOf = (row: Row): Subject =>
          new Subject({ metadata: mapping.meta(row), entity: row.entity, canBeInserted: true });
        await execute(save, batch.map(subjectOf));
      }
    }
  }
}

async function insertWithKeys({ manager, mapping }: Save, rows: readonly Row[]): Promise<void> {
  const { target, columns } = mapping.meta(rows[0] as Row);
  const named = columns.filter(({ isInsert }) => isInsert).map(({ propertyPath }) => propertyPath);
  const entities = rows.map(({ entity }) => entity);
  const insert = manager.createQueryBuilder().insert().into(target, named).values(entities);
  await insert.updateEntity(false).callListeners(false).execute();
}

/** One at a time: TypeORM would send them all at once on some drivers, which interleaves the moves of a tree. */
export async function updateRows(save: Save, rows: readonly Row[]): Promise<void> {
  for (const row of rows) {
    const subject = updateSubject(save, row);
    if (isTree(subject.metadata)) {
      await refuseCycle(save, row, subject);
      if (await moveSubtree(save, row, subject)) subject.metadata = withoutTree(subject.metadata);
    }
    await execute(save, [subject]);
    if (!subject.generatedMap) continue;
    for (const column of subject.metadata.nonVirtualColumns) {
      const value = ownValue(column, subject.generatedMap);
      if (value !== undefined) save.edits.set(row.entity, column, value);
    }
  }
}

export async function deleteRows(save: Save, rows: readonly Row[]): Promise<void> {
  const { mapping } = save;
  const kindOf = (row: Row): string => `${baseOf(mapping.meta(row)).name} ${isSoftRemoval(mapping, row)}`;
  for (const group of groupBy(rows, kindOf).values()) {
    const meta = baseOf(mapping.meta(group[0] as Row));
    const isSoft = isSoftRemoval(mapping, group[0] as Row);
    if (isSoft || !isTree(meta)) {
      await deleteKeys(
        save,
        meta,
        group.map((row) => mapping.primaryKey(row)),
        isSoft,
      );
      continue;
    }
    for (const batch of inBatches(group, ROWS_PER_CHAIN))
      await execute(
        save,
        batch.map((row) => removeSubject(save, row)),
      );
  }
}

export async function insertPairs(save: Save, pairs: readonly Pair[]): Promise<void> {
  const { source } = save.mapping;
  for (const { meta, keys } of byJoinTable(save, pairs)) {
    for (const batch of inBatches(keys, rowsPerStatement(source, meta.columns.length))) {
      const insert = save.manager.createQueryBuilder().insert().into(meta.target).values(batch.map(toValues));
      // A link from the other side takes no lock of ours, and an older snapshot does not show a new one.
      if (isPostgres(source)) insert.orIgnore();
      // MySQL's IGNORE would also pass over a foreign key that points at nothing.
      if (isMysql(source)) insert.orUpdate(meta.primaryColumns.map(({ databaseName }) => databaseName));
      await insert.updateEntity(false).callListeners(false).execute();
    }
  }
}

export async function deletePairs(save: Save, pairs: readonly Pair[]): Promise<void> {
  for (const { meta, keys } of byJoinTable(save, pairs)) await deleteKeys(save, meta, keys, false);
}

function byJoinTable({ mapping }: Save, pairs: readonly Pair[]): { meta: EntityMetadata; keys: Key[] }[] {
  const tables = new Map<EntityMetadata, Map<string, Key>>();
  for (const pair of pairs) {
    const { meta, key } = mapping.junctionRow(pair);
    // Both sides of a relation may name one pair.
    tables.set(meta, (tables.get(meta) ?? new Map()).set(textOf(mapping.source, key), key));
  }
  return Array.from(tables, ([meta, keys]) => ({ meta, keys: [...keys.values()] }));
}

/** The executor's statement, but with `IN` for its chain of ORs, and for many soft removals at once. */
async function deleteKeys(
  { manager, mapping }: Save,
  meta: EntityMetadata,
  keys: readonly Key[],
  isSoft: boolean,
): Promise<void> {
  for (const batch of keyBatches(mapping.source, keys)) {
    const builder = manager.createQueryBuilder().callListeners(false);
    const query = isSoft ? builder.softDelete().from(meta.target) : builder.delete().from(meta.target);
    await query.where(...matching(mapping.source, batch)).execute();
  }
}
