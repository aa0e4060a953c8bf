import type { DataSource } from 'typeorm';

export function isPostgres({ options }: DataSource): boolean {
  return /postgres|cockroach/.test(options.type);
}

export function isMysql({ options }: DataSource): boolean {
  return /mysql|mariadb/.test(options.type);
}

/** These drivers have one connection, which all managers share. */
export function isSqlite({ options }: DataSource): boolean {
  return /sqlite|sqljs|capacitor|cordova|expo|nativescript|react-native/.test(options.type);
}

export type LockMode = 'for_no_key_update' | 'pessimistic_write' | 'pessimistic_read';

/** SQLite has no row locks, and needs none with one writer. */
export function lockMode(source: DataSource): LockMode | undefined {
  // The weaker lock lets others check their foreign keys meanwhile.
  if (isPostgres(source)) return 'for_no_key_update';
  return isSqlite(source) || source.options.type === 'spanner' ? undefined : 'pessimistic_write';
}

/** How many rows fit in a statement that takes `width` parameters for each. */
export function rowsPerStatement({ options }: DataSource, width: number): number {
  const cap = /mssql|oracle|spanner/.test(options.type) ? 900 : 30_000;
  return Math.max(1, Math.floor(cap / width));
}

/** How many rows fit in a chain of ORs. SQLite parses that as a tree, of at most 1,000 levels. */
export const ROWS_PER_CHAIN = 500;
