import { createRequire } from 'node:module';
import * as typeorm from 'typeorm';
import { describe, expect, test } from 'vitest';
import { conformance } from '../adapters/conformance.js';
import { openKitchen } from '../adapters/typeorm-kitchen.js';
import { mappings } from '../adapters/typeorm-mappings.js';
import { typeOrmStore } from '../adapters/typeorm-store.js';
import { hasPostgres, onPostgres } from '../support/postgres.js';

const config = { type: 'sqljs', driver: createRequire(import.meta.url)('sql.js') };
const store = await typeOrmStore(typeorm, 'sqlite', config);
describe('conformance', () => conformance(store));
describe('mappings', async () => mappings(await openKitchen(typeorm, config)));

describe.runIf(hasPostgres)('mappings on PostgreSQL', async () => {
  if (hasPostgres) mappings(await onPostgres((url) => openKitchen(typeorm, { type: 'postgres', url })));
});

test('is the older TypeORM', () => {
  expect('dataSource' in store.source.manager).toBe(false);
});
