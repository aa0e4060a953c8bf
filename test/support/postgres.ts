import { randomUUID } from 'node:crypto';
import pg from 'pg';

export const hasPostgres = Boolean(process.env.DATABASE_URL);

export async function connect(url) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

/** A database of its own on the server at DATABASE_URL, so that no table there is touched. */
export async function scratchDatabase() {
  const admin = await connect(process.env.DATABASE_URL);
  const name = `graphql_patch_${randomUUID().slice(0, 8)}`;
  await admin.query(`create database ${name}`);
  const url = Object.assign(new URL(process.env.DATABASE_URL), { pathname: `/${name}` }).href;
  async function drop() {
    await admin.query(`drop database ${name} with (force)`);
    await admin.end();
  }
  return { url, drop };
}

/** A store for the conformance suite on such a database. */
export async function onPostgres(open) {
  const { url, drop } = await scratchDatabase();
  const store = await open(url);
  return { ...store, isServer: true, close: () => store.close().then(drop) };
}
