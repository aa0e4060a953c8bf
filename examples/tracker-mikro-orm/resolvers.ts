import { GraphQLError } from 'graphql';
import { mikroOrmAdapter, toPopulate } from 'graphql-patch/mikro-orm';
import { Project } from './entities.js';
import { patches, type Resolvers } from './generated.js';

export const resolvers: Resolvers = {
  Query: {
    project: (_, { id }, { em }) => em.findOne(Project, Number(id) || 0),
  },
  Mutation: {
    async updateProject(_, { input }, { em }) {
      const populate = toPopulate(patches.ProjectPatch.relations(input));
      const project = await em.findOne(Project, Number(input.id) || 0, { populate });
      if (!project) throw new GraphQLError('There is no such project.');
      await patches.ProjectPatch.save(project, input, {
        adapter: mikroOrmAdapter(em, { constraintIssues: true }),
      });
      return project;
    },
  },
  Project: {
    labels: (project) => project.labels.loadItems(),
    milestones: (project) => project.milestones.loadItems(),
  },
  Milestone: { tasks: (milestone) => milestone.tasks.loadItems() },
  Task: { subtasks: (task) => task.subtasks.loadItems() },
};
