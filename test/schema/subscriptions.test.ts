import { makeExecutableSchema } from '@graphql-tools/schema';
import { execute, parse, subscribe } from 'graphql';
import { guardInputs, transform } from 'graphql-patch';
import { createYoga } from 'graphql-yoga';
import { expect, test, vi } from 'vitest';

async function* events() {
  for (const watch of [1, 2, 3]) yield { watch };
}

function setUp(watch = { subscribe: events }) {
  const { typeDefs, patches } = transform(`
    type User { name: String! }
    input UserPatch @patch(of: "User")
    type Query { user: User }
    type Subscription { watch(input: UserPatch): Int }
  `);
  const check = vi.fn(patches.UserPatch.check);
  const spied = Object.create(patches, { UserPatch: { value: { check } } });
  const schema = guardInputs(
    makeExecutableSchema({ typeDefs, resolvers: { Subscription: { watch } } }),
    spied,
  );
  return { schema, check };
}

const WITH_VARIABLE = 'subscription ($input: UserPatch) { watch(input: $input) }';

async function valuesOf(results) {
  const values = [];
  for await (const { data } of await results) values.push(data.watch);
  return values;
}

test('execute checks a subscription, whatever an earlier request with the same document sent', async () => {
  const resolve = vi.fn(() => 1);
  const { schema } = setUp({ subscribe: events, resolve });
  const request = { schema, document: parse(WITH_VARIABLE), contextValue: {} };
  await subscribe({ ...request, variableValues: { input: { name: 'Ann' } } });
  const { errors } = await execute({ ...request, variableValues: { input: { name: null } } });
  expect(errors[0].extensions.code).toBe('BAD_USER_INPUT');
  expect(resolve).not.toHaveBeenCalled();
  expect(await execute({ ...request, variableValues: { input: {} } })).toEqual({ data: { watch: 1 } });
});

test('a subscription with no resolvers is served, and guarded, from the root value', async () => {
  const { schema } = setUp({});
  const request = (name, watch) => ({
    schema,
    document: parse(`subscription { watch(input: { name: ${name} }) }`),
    rootValue: { watch },
  });
  expect(await valuesOf(subscribe(request('"Ann"', events)))).toEqual([1, 2, 3]);
  expect(await execute(request('"Ann"', ({ input }) => input.name.length))).toEqual({ data: { watch: 3 } });
  expect((await execute(request('null', () => 1))).errors[0].extensions.code).toBe('BAD_USER_INPUT');
});

test('events do not check an inline input again', async () => {
  const { schema, check } = setUp();
  const document = parse('subscription { watch(input: { name: "Ann" }) }');
  expect(await valuesOf(subscribe({ schema, document }))).toEqual([1, 2, 3]);
  expect(check).toHaveBeenCalledTimes(1);
});

test('events on Yoga do not check a variable again', async () => {
  const { schema, check } = setUp();
  const response = await createYoga({ schema }).fetch('http://localhost/graphql', {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'text/event-stream' },
    body: JSON.stringify({ query: WITH_VARIABLE, variables: { input: { name: 'Ann' } } }),
  });
  expect((await response.text()).match(/"watch":\d/g)).toHaveLength(3);
  expect(check).toHaveBeenCalledTimes(1);
});
