import { typeOrmAdapter } from 'graphql-patch/typeorm';
import * as typeorm from 'typeorm';
import { describe, expect, test } from 'vitest';
import { hasMariaDb, onMariaDb } from '../support/mariadb.js';
import { hasPostgres, onPostgres } from '../support/postgres.js';
import { conformance } from './conformance.js';
import { trackerPatches } from './tracker.js';
import { typeOrmStore } from './typeorm-store.js';

describe('on sql.js', async () => {
  const store = await typeOrmStore(typeorm, 'sqlite', { type: 'sqljs' });
  conformance(store);

  test('asks what becomes of a removed child where the mapping does not say', async () => {
    const project = await store.request().load(1, ['charter']);
    const saving = trackerPatches().Plain.save(
      project,
      { charter: null },
      { adapter: typeOrmAdapter(store.source.manager) },
    );
    await expect(saving).rejects.toThrow(
      `removed from "Project.charter". Set onRemove for it to 'delete' or 'detach'.`,
    );
    expect([project.charter.id, await store.sql('select charter_id from project where id = 1')]).toEqual([
      1,
      [{ charter_id: 1 }],
    ]);
  });
});

describe.runIf(hasPostgres)('on PostgreSQL', async () => {
  if (hasPostgres)
    conformance(await onPostgres((url) => typeOrmStore(typeorm, 'postgres', { type: 'postgres', url })));
});

describe.runIf(hasMariaDb)('on MariaDB', async () => {
  if (hasMariaDb)
    conformance(await onMariaDb((url) => typeOrmStore(typeorm, 'mariadb', { type: 'mariadb', url })));
});
