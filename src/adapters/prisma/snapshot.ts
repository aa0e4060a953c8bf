import type { Data } from '../../model/data.js';
import { versionConflict } from '../../runtime/api/messages.js';
import { PatchError } from '../../runtime/api/patch-error.js';
import { equal } from '../../runtime/entity/equal.js';
import { type Client, computedFieldsOf, extensionsOf, omittedFieldsOf } from './client.js';
import { type Tuple, textOf } from './identity.js';
import { joinTableOf } from './join-table.js';
import type { Mapping, Relation } from './mapping.js';
import type { Column } from './schema.js';
import { columnsOf, fromRaw, Sql } from './sql.js';

// Under MySQL's REPEATABLE READ, the model API shows what was stored at the transaction's first read. Only a
// locking read shows what is stored now. Each function here gives `undefined` where the two agree.

/** Rows that have one of these tuples in these fields. */
export interface Among {
  readonly fields: readonly string[];
  readonly tuples: readonly Tuple[];
}

/** A child, and the text of its parent's key. */
export type Held = readonly [parent: string, child: Data];

export async function newerRows(
  client: Client,
  mapping: Mapping,
  model: string,
  { fields, tuples }: Among,
): Promise<Data[] | undefined> {
  const sql = new Sql(mapping.database);
  const table = mapping.table(model);
  const from = `${sql.table(table)} c WHERE ${sql.among(columnsOf(table, fields), 'c', tuples)}`;
  return (await newer(client, mapping, model, sql, from, []))?.map(([, row]) => row);
}

export function newerChildren(
  client: Client,
  mapping: Mapping,
  [model, property]: readonly [string, string],
  { model: other, holder, fields, references }: Relation,
  parents: Among,
  only: Among | undefined,
): Promise<Held[] | undefined> {
  const sql = new Sql(mapping.database);
  const [own, child] = [mapping.table(model), mapping.table(other)];
  let joins: string;
  if (holder === 'join') {
    const join = joinTableOf(mapping, model, property);
    joins = `JOIN ${sql.table(join)} j ON ${sql.column(join.parent, 'j')} = ${sql.column(join.parent.key, 'p')}
      JOIN ${sql.table(child)} c ON ${sql.column(join.child, 'j')} = ${sql.column(join.child.key, 'c')}`;
  } else {
    const above = columnsOf(own, holder === 'child' ? references : fields);
    const ties = columnsOf(child, holder === 'child' ? fields : references).map(
      (column, at) => `${sql.column(column, 'c')} = ${sql.column(above[at] as Column, 'p')}`,
    );
    joins = `JOIN ${sql.table(child)} c ON ${ties.join(' AND ')}`;
  }
  const key = columnsOf(own, parents.fields);
  const where = [sql.among(key, 'p', parents.tuples)];
  if (only) where.push(sql.among(columnsOf(child, only.fields), 'c', only.tuples));
  return newer(client, mapping, other, sql, `${sql.table(own)} p ${joins} WHERE ${where.join(' AND ')}`, key);
}

export function refuseOutdated(model: string): never {
  throw new PatchError([{ code: 'VERSION_CONFLICT', path: [], message: versionConflict(model) }]);
}

async function newer(
  client: Client,
  mapping: Mapping,
  model: string,
  sql: Sql,
  from: string,
  parentKey: readonly Column[],
): Promise<Held[] | undefined> {
  const table = mapping.table(model);
  const columns = [...table.columns];
  const above = parentKey.map((column) => sql.column(column, 'p'));
  // As text, since MariaDB and MySQL give JSON in different ways.
  const own = columns.map(([, column]) =>
    column.type === 'Json' ? `CONCAT(${sql.column(column, 'c')})` : sql.column(column, 'c'),
  );
  const list = [...own, ...above].map((each, at) => `${each} AS v${at}`);
  const order = [...above, ...columnsOf(table, mapping.keyOf(model)).map((each) => sql.column(each, 'c'))];
  const text = `SELECT ${list.join(', ')} FROM ${from} ORDER BY ${order.join(', ')}`;
  const now = await client.$queryRawUnsafe(`${text} FOR UPDATE`, ...sql.values);
  if (equal(now, await client.$queryRawUnsafe(text, ...sql.values))) return undefined;
  // What an extension would make of the newer rows cannot be known.
  if (extensionsOf(client, model, 'findMany').length + computedFieldsOf(client, model).length > 0)
    refuseOutdated(model);
  const omitted = omittedFieldsOf(client, model);
  return now.map((raw) => {
    const row: Data = {};
    for (const [at, [field, column]] of columns.entries()) {
      const value = fromRaw(column, raw[`v${at}`]);
      if (!omitted.includes(field))
        row[field] = column.type === 'Json' && typeof value === 'string' ? JSON.parse(value) : value;
    }
    return [textOf(parentKey.map((column, at) => fromRaw(column, raw[`v${own.length + at}`]))), row];
  });
}
