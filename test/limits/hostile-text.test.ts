import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, graphql, print } from 'graphql';
import { makePatchSchema, patch, transform } from 'graphql-patch';
import { createPatches } from 'graphql-patch/runtime';
import { afterEach, describe, expect, test } from 'vitest';
import { problemsOf } from '../support/derived.js';
import { bin, CLEAN, folder, run, typeCheck } from '../support/processes.js';
import { issuesOf } from '../support/refusals.js';

describe('names that objects inherit', () => {
  const before = Object.getOwnPropertyDescriptors(Object.prototype);
  afterEach(() => {
    expect(Object.getOwnPropertyDescriptors(Object.prototype)).toEqual(before);
    expect([Object.polluted, Object.prototype.toString.polluted]).toEqual([undefined, undefined]);
  });

  const typeDefs = `
    scalar JSON
    type constructor { toString: ID!  valueOf: String }
    type Thing { id: ID!  constructor: Inner  toString: String  hasOwnProperty: [constructor!]!  data: JSON }
    type Inner { prototype: Inner  polluted: Boolean }
    input toString @patch(of: "Thing", merge: ["data"], children: [{ of: "constructor", key: ["toString"], allow: [CREATE, UPSERT] }])
    type Query { apply(input: toString): JSON }`;
  const thing = transform(typeDefs).patches.toString;
  const ATTACK =
    '{ "__proto__": { "polluted": true }, "constructor": { "prototype": { "polluted": true } }, "toString": { "polluted": true } }';

  test('are ordinary fields, types and keys', () => {
    const input = {
      constructor: { prototype: { polluted: true } },
      toString: 'text',
      hasOwnProperty: [{ toString: '__proto__' }, { toString: 'constructor', valueOf: 'v' }, {}],
    };
    const created = thing.create(input, { create: {}, validate: {}, load: {} });
    expect(JSON.parse(JSON.stringify(created))).toEqual({
      constructor: { prototype: { polluted: true, prototype: null }, polluted: null },
      toString: 'text',
      hasOwnProperty: [
        { toString: '__proto__', valueOf: null },
        { toString: 'constructor', valueOf: 'v' },
        { valueOf: null },
      ],
      data: null,
    });
    expect(thing.apply(created, thing.toInput(created))).toEqual([]);
    expect([thing.apply({ id: 1 }, {}), thing.toInput({}), thing.merge([{ id: '1' }])]).toEqual([
      [],
      {},
      { id: '1' },
    ]);
    expect(() => thing.apply({}, { constructor: { prototype: { polluted: true } } })).toThrow(
      '"Thing.constructor" at constructor, but it is not loaded',
    );
  });

  test('stay data in JSON, through apply, merge and diff', () => {
    const data = JSON.parse(ATTACK);
    const results = [
      thing.applyToCopy({ data: {} }, { data }).data,
      thing.merge([{ data }, { data }]).data,
      thing.diff({ data: {} }, { data }).data,
    ];
    for (const result of results) {
      expect(JSON.stringify(result)).toBe(JSON.stringify(data));
      expect(Object.getPrototypeOf(result)).toBe(Object.prototype);
    }
  });

  test('are unknown fields where the input has none', () => {
    const plain = transform('type A { n: Int } input P @patch(of: "A")').patches.P;
    const unknown = ['__proto__', 'constructor', 'toString'].map((name) => `UNKNOWN_FIELD ${name}`);
    expect(issuesOf(() => plain.apply({ n: 1 }, JSON.parse(ATTACK)))).toEqual(unknown);
    expect(Object.keys(plain.merge([JSON.parse(ATTACK)], { ignoreInvalid: true }))).toEqual([]);
  });

  test('pass through a server', async () => {
    const schema = makePatchSchema({
      typeDefs,
      resolvers: {
        Query: { apply: (_, { input }) => JSON.stringify(thing.applyToCopy({ data: null }, input)) },
      },
    });
    expect(
      await graphql({
        schema,
        source: '{ apply(input: { toString: "a", data: { __proto__: { polluted: true } } }) }',
      }),
    ).toEqual({
      data: { apply: '{"data":{"__proto__":{"polluted":true}},"toString":"a"}' },
    });
  });

  test('cannot be made a property, an input or a field of a model', () => {
    const sdl = 'type A { n: Int  __proto__: Int }';
    expect(
      problemsOf(sdl, { inputs: JSON.parse('{ "__proto__": { "kind": "patch", "of": "A" } }') })[0],
    ).toContain('must be a GraphQL name');
    expect(problemsOf(sdl, { fields: { 'A.n': { property: '__proto__' } } })[0]).toContain(
      'other than "__proto__"',
    );
    expect(problemsOf(sdl, { inputs: { P: patch('A', { pick: ['__proto__'] }) } })[0]).toContain(
      'has a name that GraphQL reserves',
    );
    expect(problemsOf(`${sdl} input __proto__ @patch(of: "A")`)[0]).toContain('must be a GraphQL name');
    const fields = [{ name: 'n', property: '__proto__', kind: 'scalar', type: 'JSON' }];
    expect(
      () => createPatches({ format: 1, inputs: { P: { kind: 'object', type: 'A', fields } } }).P,
    ).toThrow('The model names the property "__proto__"');
  });
});

describe('quotes, backticks and comment ends', () => {
  const TEXTS = [
    '"""} type Evil { a: Int } #',
    'ends with "',
    'ends with \\',
    '`${process.exit(1)}` */ process.exit(1); /*',
    "'\n  indented\n\u2028</script>",
  ];
  const literals = [
    ...TEXTS.map((text) => JSON.stringify(text)),
    '"""a \\""" and a " in a block"""',
    '"""  indented block"""',
  ];
  const values = [...TEXTS, 'a """ and a " in a block', '  indented block'];
  const sdl = `
    ${literals[0]} type A { ${literals.map((literal, n) => `${literal} f${n}: Int! @property(name: ${literal})`).join('\n')}  u: U }
    union U = B
    type B { kind: String!  old: Int @deprecated(reason: ${literals[3]}) }
    input P @patch(of: "A", children: [{ of: "U", discriminator: "kind" }, { of: "B", tag: ${literals[3]} }])
    type Query { a(input: P): A }`;

  test('stay text in the SDL', () => {
    const schema = buildSchema(print(transform(sdl).typeDefs));
    const descriptions = Object.values(schema.getType('P').getFields()).map(({ description }) => description);
    expect(descriptions.slice(0, -1)).toEqual(
      values.map((text) => `${text}\n\nMay be omitted, but not null.`),
    );
    expect([schema.getType('P').description, schema.getType('Evil')]).toEqual([TEXTS[0], undefined]);
  });

  test('stay text in the TypeScript', async () => {
    const input = { ...Object.fromEntries(values.map((_, n) => [`f${n}`, n])), u: { b: { old: 1 } } };
    const cwd = folder({
      'a.graphql': sdl,
      'codegen.json': JSON.stringify({
        schema: { 'a.graphql': { loader: 'graphql-patch/loader' } },
        generates: { 'generated.ts': { plugins: ['typescript', 'graphql-patch/codegen'] } },
      }),
      'use.ts': `import { patches } from './generated.js'; console.log(JSON.stringify(patches.P.create(${JSON.stringify(input)})));`,
    });
    expect((await run(bin('graphql-codegen'), [], { cwd })).code).toBe(0);
    expect(await typeCheck(cwd, ['use.ts']), readFileSync(join(cwd, 'generated.ts'), 'utf8')).toEqual(CLEAN);
    const { stdout } = await run(bin('tsx'), ['use.ts'], { cwd });
    expect(JSON.parse(stdout)).toEqual({
      ...Object.fromEntries(values.map((text, n) => [text, n])),
      u: { kind: TEXTS[3], old: 1 },
    });
  });
});
