import { type Data, isData } from '../../model/data.js';

/** Whether a value is a connection as a query gives it, and not the list that an entity holds. */
export function isConnectionResult(value: unknown): value is Data {
  return (
    isData(value) &&
    !(Symbol.iterator in value) &&
    ['nodes', 'edges', 'pageInfo', 'totalCount'].some((name) => name in value)
  );
}

/** `undefined` if the query did not select them. */
export function nodesOf({ nodes, edges }: Data): unknown[] | undefined {
  if (Array.isArray(nodes)) return Array.from(nodes);
  if (!Array.isArray(edges)) return undefined;
  const found = edges.map((edge: Data | null) => (edge === null ? null : edge.node));
  return found.includes(undefined) ? undefined : found;
}

/** Whether a list may have more items than these. A connection has to show that it has none. */
export function isPage(connection: unknown): boolean {
  if (!isConnectionResult(connection)) return false;
  const nodes = nodesOf(connection);
  // A node that failed to resolve is still in the list.
  if (!nodes || nodes.includes(null) || hasMorePages(connection)) return true;
  if (typeof connection.totalCount === 'number') return connection.totalCount > nodes.length;
  return !flagsOf(connection).includes(false);
}

export function hasMorePages(connection: unknown): boolean {
  return isConnectionResult(connection) && flagsOf(connection).includes(true);
}

function flagsOf({ pageInfo }: Data): unknown[] {
  return isData(pageInfo) ? [pageInfo.hasNextPage, pageInfo.hasPreviousPage] : [];
}
