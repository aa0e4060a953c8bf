import { and, eq, type SQL } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import type { Keys, Place } from '../../runtime/api/adapter.js';
import { groupBy } from '../saving/work.js';
import { writeRelation } from './join-tables.js';
import type { Relation } from './relations.js';
import type { Reading, Session } from './session.js';
import { columnOf, type TableInfo } from './tables.js';
import { among, distinct, inLists, pick, selecting, type Tuple, textOf, tupleOf } from './tuples.js';
import { toCondition } from './values.js';

/** Reads one relation of several entities: all of it onto them, or only some children. */
export async function fetch(
  session: Session,
  parents: readonly Place[],
  property: string,
  only?: Keys,
): Promise<Data[][] | undefined> {
  if (!parents[0]) return [];
  const relation = session.mapping.relation(parents[0], property) as Relation;
  const tuples = parents.map(({ entity }) => tupleOf(relation.source, relation.from, entity));
  const lists = await related(session, relation, tuples, only);
  if (only) return lists;
  for (const [index, { entity }] of parents.entries())
    writeRelation(entity, property, relation.isList ? lists[index] : (lists[index]?.[0] ?? null));
  return undefined;
}

/** For each value of a relation's `from`, the rows that it leads to. */
export async function related(
  session: Session,
  relation: Relation,
  tuples: readonly Tuple[],
  only?: Keys,
): Promise<Data[][]> {
  const { target, through, holder } = relation;
  const parents = await shown(
    session,
    relation,
    distinct(tuples).filter((tuple) => !tuple.includes(null)),
  );
  // Named children are about to be written, so locking them now saves a statement. MySQL would lock gaps too.
  const locks =
    session.dialect === 'sqlite' || (session.dialect === 'postgres' && only && holder === 'child');
  const found: Found[][] = [];
  for (const keys of only ? conditionsOn(session, target, only) : [undefined])
    for (const batch of inLists(parents, relation.from.length)) {
      const under = among(session.dialect, through?.table ?? target, through?.from ?? relation.to, batch);
      found.push(await select(session, relation, and(under, keys) as SQL, locks ? 'lock' : 'fresh'));
    }
  const byParent = groupBy(found.flat(), ({ under }) => textOf(under));
  return tuples.map((tuple) =>
    (byParent.get(textOf(tuple)) ?? []).map(({ row }) => {
      // Parents that point at one row each get their own object, as from Drizzle.
      const entity = { ...row };
      if (locks) session.locked.set(entity, row);
      return entity;
    }),
  );
}

interface Found {
  readonly under: Tuple;
  readonly row: Data;
}

async function select(
  session: Session,
  relation: Relation,
  condition: SQL,
  reading: Reading,
): Promise<Found[]> {
  const { target, to, through, filter } = relation;
  const where = and(condition, filter?.isOnSource ? undefined : filter?.toSql()) as SQL;
  const order = (target.key.length > 0 ? target.key : to).map((field) => columnOf(target, field));
  if (!through) {
    const query = session.db.select(selecting(target)).from(target.table).where(where);
    return (await session.run(query.orderBy(...order), reading)).map((row) => ({
      under: pick(row, to),
      row,
    }));
  }
  const on = to.map((field, index) =>
    eq(columnOf(through.table, through.to[index] as string), columnOf(target, field)),
  );
  const query = session.db
    .select({ link: selecting(through.table, through.from), row: selecting(target) })
    .from(through.table.table)
    .innerJoin(target.table, and(...on))
    .where(where);
  const rows = await session.run(query.orderBy(...order), reading);
  return rows.map(({ link, row }) => ({ under: pick(link as Data, through.from), row: row as Data }));
}

/** The parents that a filter on the relation's source lets through. */
async function shown(
  session: Session,
  { filter, source, from }: Relation,
  tuples: Tuple[],
): Promise<Tuple[]> {
  if (!filter?.isOnSource) return tuples;
  const found = await session.findEach({
    table: source,
    fields: from,
    tuples,
    select: {},
    where: filter.toSql(),
    reading: 'fresh',
  });
  return tuples.filter((_, index) => found[index]);
}

/** One condition for each statement that it takes to ask for these keys. */
function conditionsOn({ dialect }: Session, table: TableInfo, { properties, values }: Keys): SQL[] {
  const unknown = properties.find((property) => !table.columns.has(property));
  if (unknown) throw new TypeError(`The key "${unknown}" is no column of "${table.name}".`);
  const keys = values
    .map((key) => properties.map((property, index) => toCondition(columnOf(table, property), key[index])))
    .filter((key) => !key.includes(undefined));
  return Array.from(inLists(distinct(keys), properties.length), (batch) =>
    among(dialect, table, properties, batch),
  );
}
