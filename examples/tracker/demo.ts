import { Kind, print } from 'graphql';
import { transform } from 'graphql-patch';
import { startServer, typeDefs, update } from './server.js';

console.log('== The derived inputs\n');
for (const definition of transform(typeDefs).typeDefs.definitions) {
  if (definition.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION) console.log(`${print(definition)}\n`);
}

const { server, url, send } = await startServer(0);

console.log(`== A nested update, sent to ${url}\n\n${update}\n== What changed\n`);
console.log(`\n${JSON.stringify((await send(update)).data)}`);

const refused = `mutation {
  updateProject(input: { id: "p1", name: "Renamed", milestones: [{ id: "m9", title: "Not ours" }] }) { name }
}`;
console.log(`\n== A refused update\n\n${refused}\n`);
console.log(JSON.stringify((await send(refused)).errors?.[0]?.extensions, null, 2));

console.log('\n== Nothing of it was written\n');
console.log(JSON.stringify((await send('{ projects { name } }')).data));
server.close();
