import { describe } from 'vitest';
import { hasMariaDb, onMariaDb } from '../../support/mariadb.js';
import { hasPostgres, onPostgres } from '../../support/postgres.js';
import { drivers } from './databases.js';

/** Describes tests on each database that is there. `open` makes their store of a driver. */
export function onEachDatabase(open, tests) {
  describe('on libsql', () => tests(open(drivers.libsql())));
  describe('on PGlite', () => tests(open(drivers.pglite())));
  describe.runIf(hasPostgres)('on PostgreSQL', async () => {
    if (hasPostgres) tests(await onPostgres((url) => open(drivers.postgres(url))));
  });
  describe.runIf(hasMariaDb)('on MariaDB', async () => {
    if (hasMariaDb) tests(await onMariaDb((url) => open(drivers.mariadb(url))));
  });
}
