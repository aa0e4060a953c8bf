import assert from 'node:assert';
import { makeExecutableSchema } from '@graphql-tools/schema';
import { makePatchSchema, patchesOf } from 'graphql-patch';
import { createYoga } from 'graphql-yoga';
import { inTurns, printRatio } from './measure.js';
import { byHand, declaration, ordinaryEdits, ordinaryProject, types } from './workload.js';

const handWritten = `
  input ProjectPatch { id: ID  name: String  note: String  stars: Int  tasks: [TaskPatch!] }
  input TaskPatch { id: ID  title: String  hours: Int  _remove: Boolean }
`;

/** Through Yoga's own `fetch`, with no socket and no database, either of which would hide our share. */
export async function benchServer() {
  const query = 'mutation ($input: ProjectPatch!) { update(input: $input) { id name note stars } }';
  const bodies = [0, 1].map((turn) =>
    JSON.stringify({ query, variables: { input: { name: `Name ${turn}`, ...ordinaryEdits(100, turn) } } }),
  );
  const results = {};

  function server(name, build, apply) {
    const entity = ordinaryProject(100);
    const update = (_, { input }) => {
      apply(entity, input);
      return entity;
    };
    const schema = build({ Mutation: { update } });
    const yoga = createYoga({ schema });
    async function send(call) {
      const response = await yoga.fetch('http://localhost/graphql', {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body: bodies[call & 1],
      });
      results[name] = { entity, response: await response.text() };
    }
    return { schema, send };
  }
  const ours = server(
    'ours',
    (resolvers) => makePatchSchema({ typeDefs: [types, declaration], resolvers }),
    (entity, input) => patch.apply(entity, input),
  );
  const patch = patchesOf(ours.schema).ProjectPatch;
  const theirs = server(
    'theirs',
    (resolvers) => makeExecutableSchema({ typeDefs: [types, handWritten], resolvers }),
    byHand,
  );

  const times = await inTurns(
    { ours: ours.send, 'by hand': theirs.send },
    { calls: 100, rounds: 301, warmUp: 60 },
  );
  assert.deepEqual(results.ours, results.theirs);
  assert.doesNotMatch(results.ours.response, /errors/);
  printRatio('That mutation through Yoga', 'by hand', times, 1.08, 1.02);
}
