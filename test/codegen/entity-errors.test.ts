import { expect, test } from 'vitest';
import { typeCheck } from '../support/processes.js';
import { generate, loader } from './generate.js';

const SDL = `
  scalar DateTime
  type Order { id: ID!  title: String!  note: String  due: DateTime  shop: ID!  externalId: String!  lines: [Line!]!  address: Address  pay: Pay }
  type Line { id: ID!  count: Int!  parts: [Line!]! }
  type Address { city: String! }
  union Pay = Card | Bank
  type Card { number: String! }
  type Bank { iban: String! }
  input OrderPatch @patch(of: "Order", children: [
    { of: "Line", field: "Order.lines", name: "LinePatch" }
    { of: "Line", field: "Line.parts", name: "LinePatch" }
  ])
  type Query { order: Order }`;

const PRELUDE = `import { patches } from './patches.js';
  interface Line { id: number; count: number; parts: Line[] }
  interface BadLine { id: number; count: string; parts: BadLine[] }
  interface Row {
    id: number; title: string; note: string | null; due: Date | null; shop: string; externalId: string; lines: Line[];
    address: { city: string } | null; pay: { __typename: 'Card'; number: string } | null;
  }
  type With<Changes> = Omit<Row, keyof Changes> & Changes;`.replaceAll('\n', ' ');

/** The method, the entity's type, and the fault in the first line of the error, if there is one. */
const CASES = [
  ['apply', 'Row'],
  ['apply', 'With<{ due: Date | string | null }>'],
  ['save', 'With<{ shop: number }>'],
  ['apply', 'With<{ title: number }>', 'property: "title"; is: number; mustHold: string;'],
  ['apply', "Omit<Row, 'title'>", 'property: "title"; is: "missing"; mustHold: string;'],
  ['apply', 'With<{ note: string }>', 'property: "note"; is: string; mustHold: string | null;'],
  ['apply', 'With<{ due: string | null }>', 'property: "due"; is: string | null; mustHold: Date | null;'],
  ['apply', 'With<{ shop: number }>', 'property: "shop"; is: number; mustHold: string;'],
  ['save', 'With<{ externalId: number }>', 'property: "externalId"; is: number; mustHold: string;'],
  ['save', 'With<{ lines: BadLine[] }>', 'property: "lines.count"; is: string; mustHold: number;'],
  [
    'apply',
    'With<{ lines: Set<Omit<Line, "parts"> & { parts: BadLine[] }> }>',
    'property: "lines.parts.count"; is: string; mustHold: number;',
  ],
  ['apply', 'With<{ lines: number }>', 'property: "lines"; is: number; mustHold: object[];'],
  [
    'apply',
    'With<{ address: { city: string } }>',
    'property: "address"; is: { city: string; }; mustHold: { city: string; } | null;',
  ],
  [
    'apply',
    'With<{ address: { city: number } | null }>',
    'property: "address.city"; is: number; mustHold: string;',
  ],
  [
    'apply',
    'With<{ pay: { __typename: "Card"; number: number } | null }>',
    'property: "pay.number"; is: number; mustHold: string;',
  ],
];

test('the first line of the error for a wrong entity names the property and the two types', async () => {
  const calls = CASES.map(([method, type]) => `patches.OrderPatch.${method}({} as ${type}, {});`);
  const { cwd, code, output } = await generate(
    { 'a.graphql': SDL, 'use.ts': [PRELUDE, ...calls].join('\n') },
    {
      schema: { 'a.graphql': { loader } },
      generates: {
        'types.ts': {
          plugins: ['typescript', 'typescript-resolvers'],
          config: { scalars: { DateTime: 'Date | string' } },
        },
        'patches.ts': { plugins: ['graphql-patch/codegen'], config: { typesFrom: './types.js' } },
      },
    },
  );
  expect(code, output).toBe(0);
  const { stdout } = await typeCheck(cwd, ['use.ts'], ['--exactOptionalPropertyTypes']);
  const errors = Array.from(stdout.matchAll(/^(\S+)\((\d+),\d+\): (.*)/gm), ([, file, line, text]) => [
    file === 'use.ts' ? calls[line - 2] : file,
    /parameter of type 'WrongEntity<\{ (.*) \}>'/.exec(text)?.[1] ?? text,
  ]);
  expect(errors).toEqual(CASES.flatMap(([, , fault], index) => (fault ? [[calls[index], fault]] : [])));
});
