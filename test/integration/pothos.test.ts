import SchemaBuilder from '@pothos/core';
import { graphql } from 'graphql';
import { patch, patchesOf, transformSchema } from 'graphql-patch';
import { expect, test } from 'vitest';

function people(row) {
  const builder = new SchemaBuilder({});
  const Named = builder
    .interfaceRef('Named')
    .implement({ fields: (t) => ({ name: t.exposeString('full_name') }) });
  const Pet = builder.objectRef('Pet').implement({
    interfaces: [Named],
    fields: (t) => ({ id: t.exposeID('pet_id'), name: t.exposeString('name') }),
  });
  const User = builder.objectRef('User').implement({
    interfaces: [Named],
    fields: (t) => ({
      id: t.exposeID('user_id'),
      legacyId: t.exposeID('user_id'),
      nick: t.exposeString('nick_name'),
      pets: t.expose('animals', { type: [Pet] }),
    }),
  });
  builder.queryType({ fields: (t) => ({ user: t.field({ type: User, resolve: () => row }) }) });
  return builder.toSchema();
}

const inputs = { UserPatch: patch('User', { children: [{ of: 'Pet' }] }) };
const ann = () => ({
  user_id: '1',
  full_name: 'Ann',
  nick_name: 'A',
  animals: [{ pet_id: '2', name: 'Rex' }],
});

test('a field exposed under another name is written to its property, and read back', async () => {
  const row = ann();
  const schema = transformSchema(people(row), { inputs });
  const input = { id: '1', name: 'Bo', nick: 'B', pets: [{ id: '2', name: 'Max' }] };
  patchesOf(schema).UserPatch.apply(row, input);
  expect(row).toEqual({
    user_id: '1',
    full_name: 'Bo',
    nick_name: 'B',
    animals: [{ pet_id: '2', name: 'Max' }],
  });
  expect(await graphql({ schema, source: '{ user { id name nick pets { id name } } }' })).toEqual({
    data: { user: input },
  });
});

test('a second name for the key cannot be written', () => {
  const fields = transformSchema(people(), { inputs }).getType('UserPatch').getFields();
  expect(Object.keys(fields).sort()).toEqual(['id', 'name', 'nick', 'pets']);
});

test('an explicit property wins, also on an interface and in a second pass', () => {
  const fields = { 'User.nick': { property: 'nick' }, 'Named.name': { property: 'label' } };
  const schema = transformSchema(transformSchema(people(), { inputs, fields }), {
    inputs: { Again: patch('User') },
  });
  for (const name of ['UserPatch', 'Again']) {
    const row = ann();
    patchesOf(schema)[name].apply(row, { name: 'Bo', nick: 'B' });
    expect(row).toEqual({ ...ann(), label: 'Bo', nick: 'B' });
  }
});
