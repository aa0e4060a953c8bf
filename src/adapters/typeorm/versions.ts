import type { Row } from '../../runtime/api/adapter.js';
import { tickFor } from '../saving/time-versions.js';
import { matching } from './by-keys.js';
import { type Condition, ownValue, toValues } from './columns.js';
import { isMysql, isSqlite } from './dialect.js';
import type { Column } from './mapping.js';
import type { Save } from './save.js';

/** Moves each new timestamp version on to a time that its column can tell from the old one. */
export function fitTimestamps(save: Save): void {
  const { source } = save.mapping;
  if (isSqlite(source)) return;
  for (const [row, column] of raisedVersions(save)) {
    const [before, next] = [row.version?.before, ownValue(column, row.entity)];
    if (!(before instanceof Date && next instanceof Date)) continue;
    const tick = tickFor(column.precision ?? (isMysql(source) ? 0 : 3));
    const ticks = Math.max(Math.floor(next.getTime() / tick), Math.floor(before.getTime() / tick) + 1);
    save.edits.set(row.entity, column, new Date(ticks * tick));
  }
}

/** A column may keep only whole seconds though its mapping does not say so. Then the version steps by one. */
export async function advanceStuckTimestamps(save: Save): Promise<void> {
  const { manager, mapping, edits } = save;
  for (const [row, column] of raisedVersions(save)) {
    const [before, stored] = [row.version?.before, ownValue(column, row.entity)];
    if (!(before instanceof Date && stored instanceof Date) || stored > before) continue;
    const next = new Date(before.getTime() + 1000);
    const { target, columns } = mapping.meta(row);
    // TypeORM would raise these a second time.
    const kept = columns
      .filter(({ isVersion, isUpdateDate }) => isVersion || isUpdateDate)
      .map((each): Condition => [each, () => mapping.source.driver.escape(each.databaseName)]);
    await manager
      .createQueryBuilder()
      .update(target)
      .set(toValues([...kept, [column, next]]))
      .where(...matching(mapping.source, [mapping.primaryKey(row)]))
      .callListeners(false)
      .execute();
    edits.set(row.entity, column, next);
  }
}

/**
 * TypeORM raises its own version and update date in the statement, so hooks do not see those among the
 * changes. This hides ours too, and returns how to bring them back.
 */
export function hideVersions(save: Save): () => void {
  const hidden = raisedVersions(save)
    .filter(([row, column]) => (column.isVersion || column.isUpdateDate) && save.changed.get(row)?.size !== 1)
    .map(([row, column]) => ({ row, column, next: ownValue(column, row.entity) }));
  for (const { row, column } of hidden) {
    save.edits.set(row.entity, column, row.version?.before);
    save.changed.get(row)?.delete(column);
  }
  return () => {
    for (const { row, column, next } of hidden) {
      save.edits.set(row.entity, column, next);
      save.changed.get(row)?.add(column);
    }
  };
}

function raisedVersions({ mapping, changed }: Save): [Row, Column][] {
  return [...changed].flatMap(([row, slots]): [Row, Column][] => {
    const [column] = row.version ? mapping.columns(row, row.version.property) : [];
    return column && slots.has(column) ? [[row, column]] : [];
  });
}
