import { and, isNull, type SQL } from 'drizzle-orm';
import type { Data } from '../../model/data.js';
import { suggest } from '../../model/suggest.js';
import type { Session } from './session.js';
import { columnOf, type TableInfo } from './tables.js';
import { among, selecting } from './tuples.js';
import { isComparable, toCondition } from './values.js';

/** Locks the roots that `where` matches. Two are enough to tell that it matches several. */
export async function find(session: Session, type: string, where: Readonly<Data>): Promise<Data[]> {
  const table = session.mapping.named(type);
  const conditions = Object.entries(where).map(([property, given]) => {
    const field = fieldFor(session, table, property, given);
    const column = columnOf(table, field);
    if (given === null) return isNull(column);
    const value = toCondition(column, given);
    return value === undefined ? undefined : among(session.dialect, table, [field], [[value]]);
  });
  // `and` would drop what is undefined, and with it the whole WHERE.
  if (conditions.length === 0 || conditions.includes(undefined)) return [];
  const query = session.db
    .select(selecting(table))
    .from(table.table)
    .where(and(...conditions) as SQL);
  try {
    const found = await session.run(query.limit(2), 'lock');
    for (const row of found) session.locked.set(row, { ...row });
    return found;
  } catch (error) {
    // Only PostgreSQL knows what text its rarer types take, such as `inet`.
    const { code } = ((error as Error).cause ?? error) as Data;
    if (session.dialect === 'postgres' && /^22(P02|00[378])$/.test(String(code))) return [];
    throw error;
  }
}

function fieldFor({ mapping }: Session, table: TableInfo, property: string, given: unknown): string {
  const column = table.columns.get(property);
  if (column && (given === null || isComparable(column))) return property;
  if (column)
    throw new TypeError(`where.${property} is a JSON or array column, which only null can be compared with.`);
  const relation = mapping.relations.get(table, property);
  if (relation?.holder === 'parent' && relation.from.length === 1) return relation.from[0] as string;
  throw new TypeError(
    relation
      ? `where.${property} is a relation that no single column of "${table.name}" holds. Compare columns instead.`
      : `where names "${property}", which is no column of "${table.name}".${suggest(property, [...table.columns.keys()])}`,
  );
}

/** The entities of a type that links name by a property. */
export function load(
  session: Session,
  type: string,
  ids: readonly string[],
  property: string,
): Promise<Data[]> {
  const table = session.mapping.named(type);
  const column = table.columns.get(property);
  if (!column)
    throw new TypeError(`${type} is linked by "${property}", which is no column of "${table.name}".`);
  const tuples = ids.map((id) => [toCondition(column, id)]).filter(([value]) => value !== undefined);
  return session.findAll({ table, fields: [property], tuples, reading: 'plain' });
}
