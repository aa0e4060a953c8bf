import { startServer, update } from './server.js';

const statements: string[] = [];
const { orm, server, send } = await startServer(0, (line) => statements.push(line));
const { data } = await send('{ project(id: 1) { version } }');
const mutation = update((data?.project as { version: number } | undefined)?.version ?? 1);

console.log(`== A nested update\n\n${mutation}\n\n== What it wrote\n`);
statements.length = 0;
const saved = await send(mutation);
for (const line of statements) if (!line.includes('select ')) console.log(line);
console.log(`\n${JSON.stringify(saved.data)}`);

console.log('\n== The same again, with a version that is stale by now\n');
console.log(JSON.stringify((await send(mutation)).errors?.[0]?.extensions));
server.close();
await orm.close();
