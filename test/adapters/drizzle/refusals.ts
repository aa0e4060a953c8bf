import { drizzle as overD1 } from 'drizzle-orm/d1';
import { drizzle as overMysqlProxy } from 'drizzle-orm/mysql-proxy';
import { drizzle as overPgProxy } from 'drizzle-orm/pg-proxy';
import { drizzle as overSqlJs } from 'drizzle-orm/sql-js';
import { drizzle as overSqliteProxy } from 'drizzle-orm/sqlite-proxy';
import { drizzleAdapter } from 'graphql-patch/drizzle';
import initSqlJs from 'sql.js';
import { afterAll, expect, test, vi } from 'vitest';
import { drivers } from './databases.js';
import { patches, shopStore } from './shop.js';

export function refusals() {
  const { db, tables, reset, close } = shopStore(drivers.libsql());
  afterAll(close);

  test('a synchronous driver', async () => {
    const { Database } = await initSqlJs();
    expect(() => drizzleAdapter(overSqlJs(new Database()), { tables: {} })).toThrow(
      /^A synchronous driver \(SQLJsSession\) cannot roll back/,
    );
  });

  test.each([
    ['D1', (send) => overD1({ prepare: send })],
    ['the PostgreSQL proxy', overPgProxy],
    ['the MySQL proxy', overMysqlProxy],
    ['the SQLite proxy', overSqliteProxy],
  ])('%s, before it is sent anything', (_, open) => {
    const send = vi.fn();
    expect(() => drizzleAdapter(open(send), { tables: {} })).toThrow(/has no transactions to roll back/);
    expect(send).not.toHaveBeenCalled();
  });

  test.each([
    [{ table: {} }, 'drizzleAdapter has no option "table". Did you mean "tables"?'],
    [{ tables: undefined }, 'drizzleAdapter needs the tables of roots and linked types'],
    [{ tables: { Shop: 'shop' } }, 'tables.Shop must be a Drizzle table.'],
    [
      { onRemove: { 'Shop.item': 'delete' } },
      'which is no relation in the schema. Did you mean "Shop.items"?',
    ],
    [{ onRemove: { 'Shpo.items': 'delete' } }, 'onRemove names "Shpo.items"'],
    [{ onRemove: { 'Shop.items': 'drop' } }, `must be 'delete' or 'detach', not "drop".`],
  ])('the options %j', (options, message) => {
    expect(() => drizzleAdapter(db, { tables: { Shop: tables.shop }, ...options })).toThrow(message);
  });

  test('a type without a table, and detaching from a required key', async () => {
    await reset();
    const adapter = drizzleAdapter(db, {
      tables: { Shop: tables.shop },
      onRemove: { 'Shop.items': 'detach' },
    });
    const update = (input) => patches.Edit.update({ id: 1 }, input, { adapter });
    await expect(update({ badges: ['1'] })).rejects.toThrow(
      'drizzleAdapter has no table for Badge. Add it to tables',
    );
    await expect(update({ items: [{ id: '1', _remove: true }] })).rejects.toThrow(
      'its foreign key cannot be null',
    );
  });
}
