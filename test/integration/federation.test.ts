import { join } from 'node:path';
// The gateway is pinned to 2.12: later ones bring cloud detectors and a metrics exporter, and tests stay on loopback.
import { ApolloGateway, IntrospectAndCompose } from '@apollo/gateway';
import { ApolloServer } from '@apollo/server';
import { startStandaloneServer } from '@apollo/server/standalone';
import { buildSubgraphSchema } from '@apollo/subgraph';
import { patchesOf, transform } from 'graphql-patch';
import { expect, onTestFinished, test } from 'vitest';
import { post } from '../support/http.js';
import { expectToPatch, recipes, UPDATE } from './recipes.js';

async function listen(options) {
  const server = new ApolloServer(options);
  const { url } = await startStandaloneServer(server, { listen: { port: 0, host: '127.0.0.1' } });
  onTestFinished(() => server.stop());
  return url;
}

async function gateway(schemas) {
  const subgraphs = [];
  for (const [name, schema] of Object.entries(schemas))
    subgraphs.push({ name, url: await listen({ schema }) });
  const url = await listen({
    gateway: new ApolloGateway({ supergraphSdl: new IntrospectAndCompose({ subgraphs }) }),
  });
  return (query, variables?) => post(url, query, variables);
}

const link =
  'extend schema @link(url: "https://specs.apollo.dev/federation/v2.5", import: ["@key", "@shareable"])';
const orders = `${link}
  type Order @key(fields: "id") { id: ID!  lines: [Line!]!  payment: Payment  address: Address  buyer: User! }
  type Line { id: ID!  count: Int! }
  union Payment = Card | Bank
  type Card { number: String! }
  type Bank { iban: String! }
  type Address @shareable { city: String  gate: String }
  type User @key(fields: "login") { login: ID! }
  input OrderPatch @patch(of: "Order", children: [{ of: "Line" }])
  type Query { order: Order }
  type Mutation { updateOrder(input: OrderPatch!): Order! }`;
const users = (config = '') => `${link}
  type User @key(fields: "login") { login: ID!  name: String!  home: Address }
  type Address @shareable { city: String  gate: String }
  input UserPatch @patch(of: "User", children: [{ of: "Address", pick: ["city"], name: "AddressPatch" ${config} }])
  type Mutation { updateUser(input: UserPatch!): User! }`;

const updating =
  (name, entity) =>
  (_, { input }, __, info) => {
    patchesOf(info.schema)[name].apply(entity, input);
    return entity;
  };

async function subgraphs(usersSdl = users()) {
  const { subgraph } = await import(join((await recipes()).cwd, 'subgraph.ts'));
  const order = {
    id: '1',
    lines: [{ id: '1', count: 1 }],
    payment: null,
    address: null,
    buyer: { login: 'ann' },
  };
  const user = { login: 'ann', name: 'Ann', home: null };
  return {
    orders: subgraph(orders, { Mutation: { updateOrder: updating('OrderPatch', order) } }),
    users: subgraph(usersSdl, {
      User: { __resolveReference: () => user },
      Mutation: { updateUser: updating('UserPatch', user) },
    }),
  };
}

test('two subgraphs apply patches through a gateway, which passes their issues on', async () => {
  const send = await gateway(await subgraphs());
  await expectToPatch(send);
  expect(
    (await send('mutation { updateUser(input: { login: "bo", name: "Bo" }) { name } }')).errors[0].extensions
      .issues,
  ).toMatchObject([{ code: 'KEY_MISMATCH' }]);
  const both =
    'mutation { updateUser(input: { name: "Bo" }) { name } updateOrder(input: { payment: { bank: { iban: "NO1" } } }) { buyer { name } payment { __typename } } }';
  expect(await send(both)).toEqual({
    data: {
      updateUser: { name: 'Bo' },
      updateOrder: { buyer: { name: 'Bo' }, payment: { __typename: 'Bank' } },
    },
  });
});

test('with oneOf: false the subgraph still takes exactly one branch', async () => {
  const send = await gateway(await subgraphs());
  const { errors } = await send(UPDATE, {
    input: { payment: { card: { number: '1' }, bank: { iban: '1' } } },
  });
  expect(errors[0].extensions.issues).toMatchObject([{ code: 'INVALID_VALUE', path: ['payment'] }]);
});

test('with @oneOf left on, this version of Apollo rejects the subgraph', () => {
  expect(() => buildSubgraphSchema({ typeDefs: transform(orders).typeDefs })).toThrow(
    'Unknown directive "@oneOf".',
  );
});

test('inputs of the same name are merged to their intersection, or do not compose', async () => {
  const send = await gateway(await subgraphs());
  expect(
    (await send('{ __type(name: "AddressPatch") { inputFields { name } } }')).data.__type.inputFields,
  ).toEqual([{ name: 'city' }]);
  const requiring = users(', required: ["zip"]')
    .replace('gate: String', '$&  zip: String')
    .replace('["city"]', '["city", "zip"]');
  await expect(gateway(await subgraphs(requiring))).rejects.toThrow(
    /"AddressPatch.zip" is required in some subgraphs/,
  );
});
