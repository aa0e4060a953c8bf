import fc from 'fast-check';

const OBJECTS = ['A', 'B', 'C', 'D'];
const FIELDS = ['a', 'b', 'c', 'constructor'];
const LEAVES = ['String', 'Int', 'ID', 'JSON', 'Colour'];
const INPUTS = ['APatch', 'BInput', 'Edit'];

const rarely = (arbitrary, odds = 8) =>
  fc.oneof({ weight: odds, arbitrary: fc.constant(undefined) }, { weight: 1, arbitrary });
const anyOf = (values) => fc.constantFrom(...values);
const names = fc.uniqueArray(anyOf(['id', ...FIELDS]), { minLength: 1, maxLength: 3 });

const field = fc
  .record({
    type: fc.oneof(anyOf(LEAVES), anyOf([...OBJECTS, 'Either', 'Named', 'Query', 'Page'])),
    wrap: anyOf(['$', '$', '$', '$!', '$!', '[$!]!', '[$!]!', '[$]', '[[$!]]']),
    args: rarely(fc.constant('(x: Int)'), 20),
    mark: rarely(anyOf(['@readonly', '@computed', '@deprecated', '@property(name: "stored")']), 6),
  })
  .map(
    ({ type, wrap, args = '', mark = '' }) =>
      (name) =>
        `${name}${args}: ${wrap.replace('$', type)} ${mark.replace('stored', `_${name}`)}`,
  );

const object = fc.record({ hasId: fc.boolean(), fields: fc.array(field, { minLength: 4, maxLength: 4 }) });
const storage = {
  key: rarely(anyOf([[], ['name'], ['name', 'rev']]), 12),
  version: rarely(fc.constant('rev'), 10),
  merge: rarely(fc.constant(['data'])),
};
const selection = {
  pick: rarely(names, 20),
  omit: rarely(names, 12),
  partial: rarely(names, 20),
  required: rarely(names, 20),
};
const child = fc.record({
  of: anyOf([...OBJECTS, 'Either', 'Named']),
  field: rarely(
    fc.tuple(anyOf(OBJECTS), anyOf(FIELDS)).map((parts) => parts.join('.')),
    12,
  ),
  name: rarely(anyOf(['Shared', 'BInput']), 20),
  use: rarely(anyOf(INPUTS), 20),
  mode: rarely(anyOf(['REPLACE', 'REPLACE', 'LINK']), 3),
  allow: rarely(fc.subarray(['CREATE', 'UPDATE', 'UPSERT', 'REMOVE', 'MOVE']), 2),
  position: rarely(anyOf(['rev', 'rank', 'a']), 6),
  exclude: rarely(fc.constant(['B']), 30),
  discriminator: rarely(fc.constant('name'), 20),
  ...selection,
  ...storage,
});
const common = {
  of: fc.oneof(
    { weight: 8, arbitrary: anyOf(OBJECTS) },
    { weight: 1, arbitrary: anyOf(['Either', 'Named', 'Hand', 'APatch', 'BPatch']) },
  ),
  deep: rarely(fc.constant(true), 3),
  children: fc.array(child, { maxLength: 2 }),
  ...storage,
};
const config = fc.oneof(
  { weight: 4, arbitrary: fc.record({ kind: fc.constant('patch'), ...common, ...selection }) },
  { weight: 1, arbitrary: fc.record({ kind: anyOf(['pick', 'omit']), fields: names, ...common }) },
  {
    weight: 1,
    arbitrary: fc.record({ kind: anyOf(['partial', 'required']), fields: rarely(names, 2), ...common }),
  },
);

const writer = fc.oneof(
  // Those that suit every object, and then any.
  anyOf([
    'String @writes(field: "name")',
    'ID @writes(field: "name")',
    'Int! @writes(field: "rev")',
    'JSON @writes(field: "data")',
  ]),
  fc
    .tuple(
      anyOf(['ID', 'String', '[ID!]', '[String]', '[Int!]', 'JSON', 'Colour', 'Hand', 'BPatch', '[BInput!]']),
      anyOf(['id', ...FIELDS]),
      anyOf(['', '', '', 'op: ADD', 'op: REMOVE', 'by: "name"', 'op: ADD, by: "name", createMissing: true']),
    )
    .map(([type, name, rest]) => `${type} @writes(field: "${name}", ${rest})`),
);

/** A valid schema as a list of definitions, and options that may well be faulty. */
export const schemas = fc
  .record({
    objects: fc.array(object, { minLength: 4, maxLength: 4 }),
    configs: fc.array(config, { minLength: 1, maxLength: 3, size: 'xsmall' }),
    body: rarely(anyOf(['extra: Int', 'a: Hand', 'next: APatch!', '_remove: Boolean'])),
    writers: rarely(
      fc.uniqueArray(fc.tuple(anyOf(['x', 'y', 'z', 'b', 'name']), writer), {
        selector: ([name]) => name,
        minLength: 1,
        maxLength: 3,
      }),
      2,
    ),
  })
  .map(({ objects, configs, body, writers }) => {
    const types = objects.map(({ hasId, fields }, index) => {
      const own = fields.map((write, at) => write(FIELDS[at]));
      return `type ${OBJECTS[index]} ${index > 1 ? 'implements Named' : ''} { ${hasId ? 'id: ID!' : ''} name: String!  rev: Int!  data: JSON  ${own.join('  ')} }`;
    });
    const definitions = [
      ...types,
      'scalar JSON',
      'enum Colour { RED GREEN }',
      'union Either = A | B',
      'interface Named { name: String! }',
      'type Page { pageInfo: Boolean  nodes: [B] }',
      'input Hand { a: Int! = 1  b: Hand  c: [Hand!] }',
      'type Query { ok: Boolean }',
      ...(body ? [`input APatch { ${body} }`] : []),
      ...(writers ? [`extend input APatch { ${writers.map((each) => each.join(': ')).join('  ')} }`] : []),
    ];
    return {
      definitions,
      options: JSON.parse(
        JSON.stringify({ inputs: Object.fromEntries(configs.map((each, index) => [INPUTS[index], each])) }),
      ),
    };
  });
