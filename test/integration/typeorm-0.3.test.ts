import { createRequire } from 'node:module';
import * as typeorm from 'typeorm';
import { expect, test } from 'vitest';
import { conformance } from '../adapters/conformance.js';
import { typeOrmStore } from '../adapters/typeorm-store.js';

const store = await typeOrmStore(typeorm, 'sqlite', {
  type: 'sqljs',
  driver: createRequire(import.meta.url)('sql.js'),
});
conformance(store);

test('is the older TypeORM', () => {
  expect('dataSource' in store.source.manager).toBe(false);
});
