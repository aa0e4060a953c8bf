import type { Pair } from '../saving/store.js';
import { groupBy } from '../saving/work.js';
import { type Client, delegateOf, extensionsOf } from './client.js';
import { inStatements, keyOfRow, named, type Tuple, textOf, tupleOf } from './identity.js';
import { type End, type JoinTable, joinTableOf } from './join-table.js';
import type { Mapping, Relation } from './mapping.js';
import { Sql } from './sql.js';

type Operation = 'connect' | 'disconnect';

/** Writes the pairs of one many-to-many relation. */
export async function writeLinks(
  client: Client,
  mapping: Mapping,
  operation: Operation,
  pairs: readonly Pair[],
): Promise<void> {
  const { parent, property } = pairs[0] as Pair;
  const model = mapping.tableOf(parent);
  const other = (mapping.relation(parent, property) as Relation).model;
  const [ownKey, key] = [mapping.keyOf(model), mapping.keyOf(other)];
  const { provider } = mapping.database;
  // On MySQL, INSERT … SELECT also locks the rows that it passes, and so deadlocks with a request that inserts one.
  const isRaw =
    (provider === 'postgresql' || (provider === 'mysql' && operation === 'disconnect')) &&
    extensionsOf(client, model, 'update').length === 0;
  const join = isRaw ? joinTableOf(mapping, model, property) : undefined;
  for (const group of groupBy(pairs, (pair) => textOf(keyOfRow(mapping, pair.parent))).values()) {
    const own = keyOfRow(mapping, (group[0] as Pair).parent);
    for (const batch of inStatements(mapping, group, join ? 1 : 2)) {
      const tuples = batch.map(({ entity }) => tupleOf(other, key, entity));
      if (join && (await inOneStatement(client, mapping, join, operation, [own, tuples]))) continue;
      for (const some of inStatements(mapping, tuples, 2)) {
        const data = { [property]: { [operation]: some.map((tuple) => named(key, tuple)) } };
        // Prisma's implicit many-to-many relations only join models with a single-field key.
        await delegateOf(client, model).update({ where: named(ownKey, own), data });
      }
    }
  }
}

/**
 * Links or unlinks in one statement, where `connect` takes four. False if that may not be all: a link was
 * there already or its row is gone, which `connect` tells apart.
 */
async function inOneStatement(
  client: Client,
  mapping: Mapping,
  join: JoinTable,
  operation: Operation,
  [parentKey, childKeys]: readonly [Tuple, readonly Tuple[]],
): Promise<boolean> {
  const { parent, child } = join;
  const sql = new Sql(mapping.database);
  const table = sql.table(join);
  if (operation === 'disconnect') {
    const among = ({ key, name }: End, keys: readonly Tuple[]): string =>
      sql.among([{ ...key, name }], table, keys);
    const text = `DELETE FROM ${table} WHERE ${among(parent, [parentKey])} AND ${among(child, childKeys)}`;
    await client.$executeRawUnsafe(text, ...sql.values);
    return true;
  }
  const { quote } = sql.dialect;
  const insert = `INTO ${table} (${quote(parent.name)}, ${quote(child.name)})
    SELECT ${sql.column(parent.key, 'p')}, ${sql.column(child.key, 'c')} FROM ${sql.table(parent.table)} p, ${sql.table(child.table)} c
    WHERE ${sql.among([parent.key], 'p', [parentKey])} AND ${sql.among([child.key], 'c', childKeys)}`;
  return (
    (await client.$executeRawUnsafe(`INSERT ${insert} ON CONFLICT DO NOTHING`, ...sql.values)) ===
    childKeys.length
  );
}
