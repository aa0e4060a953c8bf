// Serves `update` of boards on loopback, through the store that the first argument names, on DATABASE_URL.
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { postgresStores } from './postgres-stores.js';
import { boardPatches } from './tracker.js';

const store = await postgresStores[process.argv[2]](process.env.DATABASE_URL);
const isInOrder = ({ low, high }) => (low <= high ? {} : { issues: [{ message: 'low is above high.' }] });
const patch = boardPatches().Edit.with({ validate: { Board: { '~standard': { validate: isInOrder } } } });

const server = createServer(async (request, response) => {
  const { id, input } = await json(request);
  const outcome = await patch.update({ id }, input, { adapter: store.request().adapter }).then(
    () => 'saved',
    (error) => error.issues?.[0].code ?? error.stack,
  );
  store.log.length = 0;
  response.end(outcome);
});
server.listen(0, '127.0.0.1', () => console.log(`Listening at http://127.0.0.1:${server.address().port}/`));
