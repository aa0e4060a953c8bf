import { vi } from 'vitest';

// Import this first: the adapter and the tests then get the 1.0 line under Drizzle's own name.
vi.mock('drizzle-orm', () => import('drizzle-orm-1'));
vi.mock('drizzle-orm/pg-core', () => import('drizzle-orm-1/pg-core'));
vi.mock('drizzle-orm/mysql-core', () => import('drizzle-orm-1/mysql-core'));
vi.mock('drizzle-orm/sqlite-core', () => import('drizzle-orm-1/sqlite-core'));
vi.mock('drizzle-orm/libsql', () => import('drizzle-orm-1/libsql'));
vi.mock('drizzle-orm/pglite', () => import('drizzle-orm-1/pglite'));
vi.mock('drizzle-orm/node-postgres', () => import('drizzle-orm-1/node-postgres'));
vi.mock('drizzle-orm/mysql2', () => import('drizzle-orm-1/mysql2'));
vi.mock('drizzle-orm/sql-js', () => import('drizzle-orm-1/sql-js'));
vi.mock('drizzle-orm/d1', () => import('drizzle-orm-1/d1'));
vi.mock('drizzle-orm/pg-proxy', () => import('drizzle-orm-1/pg-proxy'));
vi.mock('drizzle-orm/mysql-proxy', () => import('drizzle-orm-1/mysql-proxy'));
vi.mock('drizzle-orm/sqlite-proxy', () => import('drizzle-orm-1/sqlite-proxy'));
