import { PGlite } from '@electric-sql/pglite';
import { createClient } from '@libsql/client';
import * as orm from 'drizzle-orm';
import { drizzle as overLibsql } from 'drizzle-orm/libsql';
import { drizzle as overMysql } from 'drizzle-orm/mysql2';
import { drizzle as overPg } from 'drizzle-orm/node-postgres';
import { drizzle as overPglite } from 'drizzle-orm/pglite';
import mysql from 'mysql2/promise';
import pg from 'pg';

export const isV2 = 'defineRelations' in orm;

/** Each gives a driver's `client`, and `sql` for the test's own statements. */
export const drivers = {
  libsql() {
    const client = createClient({ url: ':memory:' });
    const sql = async (text) => (await client.execute(text)).rows.map((row) => ({ ...row }));
    return { dialect: 'sqlite', drizzle: overLibsql, client, sql, close: async () => client.close() };
  },
  pglite() {
    const client = new PGlite();
    const sql = async (text) => (await client.query(text)).rows;
    return { dialect: 'postgres', drizzle: overPglite, client, sql, close: () => client.close() };
  },
  postgres(connectionString) {
    const client = new pg.Pool({ connectionString, max: 12 });
    // Dropping the database may end a connection that is still closing.
    client.on('error', () => {});
    const sql = async (text) => (await client.query(text)).rows;
    return { dialect: 'postgres', drizzle: overPg, client, sql, close: () => client.end() };
  },
  mariadb(uri) {
    const client = mysql.createPool({ uri, connectionLimit: 12 });
    const sql = async (text) => (await client.query(text))[0];
    return { dialect: 'mariadb', drizzle: overMysql, client, sql, close: () => client.end() };
  },
};

/**
 * A database with the kind of relations that the installed Drizzle has. Each link is `[child, field, name, parent,
 * reverse, isOne]`, and each join is `[owner, list, target, table, ownerField, targetField]`. All refer to `id`.
 */
export function connect(
  { drizzle, client },
  tables,
  { links = [], joins = [], more = () => ({}), ...config } = {},
) {
  const declare = isV2 ? declareV2 : declareV1;
  return drizzle({ client, mode: 'default', ...declare(tables, links, joins, more), ...config });
}

function declareV1(tables, links, joins) {
  const all = [
    ...links,
    ...joins.flatMap(([owner, list, target, table, ownerField, targetField]) => [
      [table, ownerField, owner, owner, list],
      [table, targetField, target, target],
    ]),
  ];
  const relationsOf = (key) =>
    orm.relations(tables[key], ({ one, many }) => {
      const declared = {};
      for (const [child, field, name, parent, reverse, isOne] of all) {
        const [relationName, foreign, own] = [
          `${child}.${name}`,
          [tables[child][field]],
          [tables[parent].id],
        ];
        if (child === key)
          declared[name] = one(tables[parent], { fields: foreign, references: own, relationName });
        if (parent === key && reverse)
          declared[reverse] = isOne ? one(tables[child]) : many(tables[child], { relationName });
      }
      return declared;
    });
  const relations = Object.keys(tables).map((key) => [`${key}Relations`, relationsOf(key)]);
  return { schema: { ...tables, ...Object.fromEntries(relations) } };
}

function declareV2(tables, links, joins, more) {
  const relations = orm.defineRelations(tables, (r) => {
    const declared = { ...Object.fromEntries(Object.keys(tables).map((key) => [key, {}])), ...more(r) };
    for (const [child, field, name, parent, reverse, isOne] of links) {
      const alias = `${child}.${name}`;
      declared[child][name] = r.one[parent]({ from: r[child][field], to: r[parent].id, alias });
      if (reverse) declared[parent][reverse] = r[isOne ? 'one' : 'many'][child]({ alias });
    }
    for (const [owner, list, target, table, ownerField, targetField] of joins)
      declared[owner][list] = r.many[target]({
        from: r[owner].id.through(r[table][ownerField]),
        to: r[target].id.through(r[table][targetField]),
      });
    return declared;
  });
  return { relations };
}
