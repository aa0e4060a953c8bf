import { Collection, EntitySchema } from '@mikro-orm/core';

export class Money {
  cents!: number;
  currency!: string;
}

export class Label {
  id!: number;
  name!: string;
}

export class Project {
  id!: number;
  version!: number;
  name!: string;
  budget!: Money;
  labels = new Collection<Label>(this);
  milestones = new Collection<Milestone>(this);
}

export class Milestone {
  id!: number;
  title!: string;
  project!: Project;
  tasks = new Collection<Task>(this);
}

export class Task {
  id!: number;
  title!: string;
  hours!: number;
  rank!: number;
  milestone!: Milestone | null;
  parent!: Task | null;
  subtasks = new Collection<Task>(this);
}

const id = { type: 'number', primary: true } as const;
const text = { type: 'string' } as const;
const unique = { ...text, unique: true } as const;
// With orphanRemoval a removed child is deleted. Without it, it would be detached.
const children = { kind: '1:m', orphanRemoval: true, orderBy: { id: 'asc' } } as const;
const ranked = { ...children, orderBy: { rank: 'asc', id: 'asc' } } as const;

export const entities = [
  new EntitySchema({
    class: Money,
    embeddable: true,
    properties: { cents: { type: 'number' }, currency: text },
  }),
  new EntitySchema({ class: Label, properties: { id, name: unique } }),
  new EntitySchema({
    class: Project,
    properties: {
      id,
      version: { type: 'number', version: true },
      name: unique,
      budget: { kind: 'embedded', entity: () => Money },
      labels: { kind: 'm:n', entity: () => Label },
      milestones: { ...children, entity: () => Milestone, mappedBy: 'project' },
    },
  }),
  new EntitySchema({
    class: Milestone,
    properties: {
      id,
      title: text,
      project: { kind: 'm:1', entity: () => Project },
      tasks: { ...ranked, entity: () => Task, mappedBy: 'milestone' },
    },
  }),
  new EntitySchema({
    class: Task,
    properties: {
      id,
      title: text,
      hours: { type: 'number', default: 0 },
      rank: { type: 'number', default: 0 },
      milestone: { kind: 'm:1', entity: () => Milestone, nullable: true, deleteRule: 'cascade' },
      parent: { kind: 'm:1', entity: () => Task, nullable: true, deleteRule: 'cascade' },
      subtasks: { ...ranked, entity: () => Task, mappedBy: 'parent' },
    },
  }),
];
