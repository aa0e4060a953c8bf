import { Project } from './entities.js';
import { patches, type Resolvers } from './generated.js';

const { ProjectPatch, ProjectLayout } = patches;

export const resolvers: Resolvers = {
  Query: {
    project: (_, { id }, { em }) => em.findOne(Project, Number(id) || 0),
  },
  Mutation: {
    updateProject: (_, { input }, { adapter }) => ProjectPatch.update({ id: input.id }, input, { adapter }),
    arrangeTasks: (_, { input }, { adapter }) => ProjectLayout.update({ id: input.id }, input, { adapter }),
  },
  Project: {
    labels: (project) => project.labels.loadItems(),
    milestones: (project) => project.milestones.loadItems(),
  },
  Milestone: { tasks: (milestone) => milestone.tasks.loadItems() },
  Task: { subtasks: (task) => task.subtasks.loadItems() },
};
