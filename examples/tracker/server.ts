import { readFileSync } from 'node:fs';
import { renderGraphiQL } from '@graphql-yoga/render-graphiql';
import { type Change, makePatchSchema } from 'graphql-patch';
import { createYoga } from 'graphql-yoga';
import { listen } from '../listen.js';
import { createResolvers } from './resolvers.js';
import { createStore } from './store.js';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');

export const typeDefs = [read('schema/types.graphql'), read('schema/operations.graphql')];
export const update = read('update.graphql');

function logChanges(changes: Change[]) {
  for (const { op, type, path, before, after } of changes) {
    const detail = op === 'set' ? `${JSON.stringify(before)} -> ${JSON.stringify(after)}` : type;
    console.log(`${op.padEnd(6)} ${path.join('.')}: ${detail}`);
  }
}

export function startServer(port: number) {
  const yoga = createYoga({
    schema: makePatchSchema({ typeDefs, resolvers: createResolvers(createStore(), logChanges) }),
    // Serves GraphiQL from node_modules, so that it works offline.
    renderGraphiQL,
    graphiql: { defaultQuery: update },
  });
  return listen(yoga, port);
}
