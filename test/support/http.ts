import { createServer } from 'node:http';
import { createYoga } from 'graphql-yoga';
import { onTestFinished } from 'vitest';

export async function post(url, query, variables?) {
  const headers = { 'content-type': 'application/json' };
  const response = await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query, variables }) });
  return response.json();
}

/** Serves a schema on loopback until the test ends, and returns a client. */
export async function serve(schema) {
  const server = createServer(createYoga({ schema, logging: false }));
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => server.close());
  return (query, variables?) => post(`http://127.0.0.1:${server.address().port}/graphql`, query, variables);
}
