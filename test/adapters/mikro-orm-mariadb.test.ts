import { MariaDbDriver } from '@mikro-orm/mariadb';
import { describe } from 'vitest';
import { hasMariaDb, onMariaDb } from '../support/mariadb.js';
import { conformance } from './conformance.js';
import { mikroOrmStore } from './mikro-orm-store.js';

describe.runIf(hasMariaDb)('on MariaDB', async () => {
  if (hasMariaDb)
    conformance(
      await onMariaDb((clientUrl) => mikroOrmStore('mariadb', { driver: MariaDbDriver, clientUrl })),
    );
});
