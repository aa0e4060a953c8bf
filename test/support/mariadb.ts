import { randomUUID } from 'node:crypto';
import mysql from 'mysql2/promise';

export const hasMariaDb = Boolean(process.env.MARIADB_URL);

/** A database of its own on the server at MARIADB_URL, so that no table there is touched. */
export async function scratchMariaDb() {
  const admin = await mysql.createConnection(process.env.MARIADB_URL);
  const name = `graphql_patch_${randomUUID().slice(0, 8)}`;
  await admin.query(`create database ${name}`);
  const url = Object.assign(new URL(process.env.MARIADB_URL), { pathname: `/${name}` }).href;
  async function drop() {
    await admin.query(`drop database ${name}`);
    await admin.end();
  }
  return { url, drop };
}

/**
 * A store for the conformance suite on such a database. Its `sql` has a connection of its own, which
 * reads "double quotes" as names, as the other databases do. The ORM's connections keep the default mode.
 */
export async function onMariaDb(open) {
  const { url, drop } = await scratchMariaDb();
  const own = await mysql.createConnection({ uri: url, jsonStrings: true });
  await own.query("set sql_mode = concat(@@sql_mode, ',ANSI_QUOTES')");
  const store = await open(url);
  return {
    ...store,
    isServer: true,
    sql: async (statement) => (await own.query(statement))[0],
    close: () => Promise.all([store.close(), own.end()]).then(drop),
  };
}
