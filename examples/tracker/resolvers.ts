import { GraphQLError } from 'graphql';
import type { Change } from 'graphql-patch';
import { patches, type Resolvers } from './generated.js';
import type { Store } from './store.js';

export function createResolvers(store: Store, audit: (changes: Change[]) => void): Resolvers {
  // The server chooses the keys of new entities.
  const create = {
    Project: () => ({ id: store.nextId('p'), createdAt: new Date().toISOString() }),
    Milestone: () => ({ id: store.nextId('m') }),
    Task: () => ({ id: store.nextId('t'), status: 'OPEN' }),
  };

  return {
    Query: {
      projects: () => [...store.projects.values()],
    },
    Mutation: {
      createProject(_, { input }) {
        const project = patches.NewProject.create(input, { create });
        store.projects.set(project.id, project);
        return project;
      },
      updateProject(_, { input }) {
        const project = store.projects.get(input.id);
        if (!project) throw new GraphQLError('There is no such project.');
        audit(patches.ProjectPatch.apply(project, input, { create }));
        return project;
      },
    },
  };
}
