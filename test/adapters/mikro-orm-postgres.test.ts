import { PostgreSqlDriver } from '@mikro-orm/postgresql';
import { describe } from 'vitest';
import { hasPostgres, onPostgres } from '../support/postgres.js';
import { conformance } from './conformance.js';
import { mikroOrmStore } from './mikro-orm-store.js';

describe.runIf(hasPostgres)('on PostgreSQL', async () => {
  if (hasPostgres)
    conformance(
      await onPostgres((clientUrl) => mikroOrmStore('postgres', { driver: PostgreSqlDriver, clientUrl })),
    );
});
