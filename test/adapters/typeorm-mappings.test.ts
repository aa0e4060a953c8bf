import * as typeorm from 'typeorm';
import { describe } from 'vitest';
import { hasMariaDb, onMariaDb } from '../support/mariadb.js';
import { hasPostgres, onPostgres } from '../support/postgres.js';
import { openKitchen } from './typeorm-kitchen.js';
import { mappings } from './typeorm-mappings.js';

describe('on sql.js', async () => mappings(await openKitchen(typeorm, { type: 'sqljs' })));

describe.runIf(hasPostgres)('on PostgreSQL', async () => {
  if (hasPostgres) mappings(await onPostgres((url) => openKitchen(typeorm, { type: 'postgres', url })));
});

describe.runIf(hasMariaDb)('on MariaDB', async () => {
  if (hasMariaDb) mappings(await onMariaDb((url) => openKitchen(typeorm, { type: 'mariadb', url })));
});
