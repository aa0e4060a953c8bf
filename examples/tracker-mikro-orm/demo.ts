import { startServer, update } from './server.js';

const statements: string[] = [];
const { orm, server, send } = await startServer(0, (line) => statements.push(line));

/** Sends a mutation, and prints what it wrote and what came back. */
async function show(title: string, mutation: string): Promise<void> {
  statements.length = 0;
  const { data, errors } = await send(mutation);
  console.log(`== ${title}\n\n${mutation}\n`);
  for (const line of statements) if (!line.includes('select ')) console.log(line);
  console.log(`\n${JSON.stringify(data ?? errors?.[0]?.extensions)}\n`);
}

async function currentVersion(): Promise<number> {
  const { data } = await send('{ project(id: 1) { version } }');
  return (data?.project as { version: number } | undefined)?.version ?? 1;
}

async function change(title: string, mutation: string, fields: string, result: string): Promise<void> {
  const version = await currentVersion();
  await show(
    title,
    `mutation {\n  ${mutation}(input: { id: 1, version: ${version}, ${fields} }) {\n    ${result}\n  }\n}`,
  );
}

const TASKS = 'milestones { title tasks { title subtasks { title } } }';

const first = await currentVersion();
await show('A nested update', update(first));
await show('The same again, with a version that is stale by now', update(first));
await change(
  'Labels by name, one of them new',
  'updateProject',
  'addLabels: ["urgent", "web"], removeLabels: ["design"]',
  'labels { name }',
);
await change(
  'A task moves to another milestone, with its subtasks',
  'updateProject',
  'milestones: [{ id: 1, tasks: [{ id: 1, _remove: true }] }, { id: 2, tasks: [{ id: 1 }] }]',
  TASKS,
);
await change(
  'It is dragged back, below the other',
  'arrangeTasks',
  'milestones: [{ id: 1, tasks: [{ id: 2 }, { id: 1 }] }, { id: 2, tasks: [] }]',
  TASKS,
);
await change('A name that another project has', 'updateProject', 'name: "Shop"', 'name');
server.close();
await orm.close();
