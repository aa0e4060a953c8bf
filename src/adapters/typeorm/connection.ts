import type { DataSource, EntityManager } from 'typeorm';
import { inTurnOn } from '../saving/on-connection.js';
import { isSqlite } from './dialect.js';

/** Takes a turn on the manager's connection, unless each call gets its own from a pool. */
export function onConnection<Result>(
  manager: EntityManager,
  source: DataSource,
  run: () => Promise<Result>,
  mayNest = hasHooks(source),
): Promise<Result> {
  const connection = manager.queryRunner ?? (isSqlite(source) ? source.createQueryRunner() : undefined);
  return connection ? inTurnOn(connection, mayNest, run) : run();
}

export function hasHooks({ subscribers, entityMetadatas }: DataSource): boolean {
  return subscribers.length > 0 || entityMetadatas.some(({ listeners }) => listeners.length > 0);
}
