import { type EntityManager, type EntityProperty, wrap } from '@mikro-orm/core';
import type { Data } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import type { Row } from '../../runtime/api/adapter.js';
import { isSameVersion } from '../../runtime/entity/versions.js';
import type { Layout } from '../saving/store.js';
import { groupBy, type Work } from '../saving/work.js';
import { tickOf } from './columns.js';
import { schemaOf } from './layout.js';
import { asVersion, nameOf, raw } from './majors.js';
import { isSqlite, metaOf, propertyOf } from './mapping.js';
import { batchSize, keyOf, whereKeyIn } from './select.js';
import type { Twins } from './twins.js';

/**
 * Raises the versions that the flush did not. MikroORM leaves its own alone when only a child changed,
 * and a column of whole seconds may have stored the same time again.
 */
export async function raiseVersions(
  em: EntityManager,
  layout: Layout,
  work: Work,
  twins: Twins,
): Promise<void> {
  const behind = work.updates.filter(({ entity, version, columns }) => {
    if (!version || !columns.includes(version.property)) return false;
    const current = (twins.of(entity) as Data)[version.property];
    return current instanceof Date
      ? Number(current) <= Number(version.before)
      : isSameVersion(version.before, current);
  });
  for (const rows of groupBy(behind, (row) => `${layout.tableOf(row)} ${row.version?.property}`).values()) {
    const first = rows[0] as Row;
    const prop = propertyOf(first.entity, first.version?.property as string) as EntityProperty;
    const time = first.version?.before instanceof Date ? nextTime(em, prop, rows) : undefined;
    const meta = metaOf(first.entity);
    const keys = rows.map(({ entity }) => keyOf(entity));
    for (const batch of inBatches(keys, batchSize(keys[0]))) {
      const next = time
        ? prop.version
          ? asVersion(em, prop, time)
          : time
        : raw('?? + 1', [prop.fieldNames[0]]);
      await em.getDriver().nativeUpdate(
        nameOf(em, meta),
        whereKeyIn(meta, batch),
        { [prop.name]: next },
        {
          ctx: em.getTransactionContext(),
          schema: schemaOf(em, first),
          convertCustomTypes: false,
        },
      );
    }
    for (const { entity } of rows) {
      const twin = twins.of(entity) as Data;
      // The plan has put the next number on the caller's entity.
      twin[prop.name] = time ? new Date(time) : (entity as Data)[prop.name];
      wrap(twin, true).__originalEntityData = em.getComparator().prepareEntity(twin);
    }
  }
}

function nextTime(em: EntityManager, prop: EntityProperty, rows: readonly Row[]): Date {
  const tick = isSqlite(em) ? (prop.version ? 1000 : 1) : tickOf(prop);
  const time = rows.reduce(
    (latest, { version }) => Math.max(latest, Number(version?.before) + tick),
    Date.now(),
  );
  return new Date(time - (time % tick));
}
