import { readFileSync } from 'node:fs';
import { renderGraphiQL } from '@graphql-yoga/render-graphiql';
import type { EntityManager } from '@mikro-orm/core';
import { type Adapter, makePatchSchema } from 'graphql-patch';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
import { createYoga } from 'graphql-yoga';
import { listen } from '../listen.js';
import { openDatabase } from './database.js';
import { resolvers } from './resolvers.js';

export interface Context {
  em: EntityManager;
  adapter: Adapter;
}

export const update = (version: number) => `mutation {
  updateProject(
    input: {
      id: 1
      version: ${version}
      labels: [2]
      milestones: [{ id: 1, tasks: [{ id: 1, hours: 3, subtasks: [{ title: "Pick fonts" }] }] }]
    }
  ) {
    version
    labels { name }
    milestones { tasks { title hours subtasks { id title hours } } }
  }
}`;

export async function startServer(port: number, logSql?: (line: string) => void) {
  const orm = await openDatabase(process.env.DATABASE_URL, logSql);
  const yoga = createYoga({
    schema: makePatchSchema({
      typeDefs: readFileSync(new URL('schema.graphql', import.meta.url), 'utf8'),
      resolvers,
    }),
    context(): Context {
      const em = orm.em.fork();
      return { em, adapter: mikroOrmAdapter(em, { constraintIssues: true }) };
    },
    renderGraphiQL,
    graphiql: { defaultQuery: update(1) },
  });
  return { orm, ...(await listen(yoga, port)) };
}
