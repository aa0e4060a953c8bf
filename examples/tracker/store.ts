import type { Project } from './generated.js';

/** Projects in memory, with one to start from. */
export function createStore() {
  const projects = new Map<string, Project>();
  projects.set('p1', {
    id: 'p1',
    name: 'Website',
    description: 'The public site',
    budget: { cents: 500_000, currency: 'EUR' },
    createdAt: '2026-01-05T09:00:00.000Z',
    milestones: [
      {
        id: 'm1',
        title: 'Beta',
        tasks: [
          {
            id: 't1',
            title: 'Design',
            status: 'OPEN',
            attachment: { __typename: 'Note', text: 'Keep it plain' },
            subtasks: [{ id: 't2', title: 'Pick fonts', status: 'OPEN', attachment: null, subtasks: [] }],
          },
          { id: 't3', title: 'Order stickers', status: 'OPEN', attachment: null, subtasks: [] },
        ],
      },
    ],
  });
  let lastId = 100;
  return { projects, nextId: (prefix: string) => `${prefix}${++lastId}` };
}

export type Store = ReturnType<typeof createStore>;
