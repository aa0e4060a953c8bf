import { mergeTypeDefs } from '@graphql-tools/merge';
import { buildASTSchema, parse, print, printSchema, visit } from 'graphql';
import { transform } from 'graphql-patch';
import { gql } from 'graphql-tag';
import { expect, test } from 'vitest';
import { deriveError, inputsOf, outline, problemsOf } from '../support/derived.js';

const declared = 'input X @patch(of: "T") type Query { t(x: X): T }';
const shared = `scalar S  enum E { A }  union P = A | B  interface I { i: Int }  directive @d on FIELD_DEFINITION
  type A implements I { i: Int }  type B implements I { i: Int }  type T { s: S @d  e: E  p: P  i: I }
  schema { query: Query }`;

test.each([
  ['a whole file', [shared, shared]],
  ['a guard on the first', ['type T { n: Int  a: Int @authenticated }', 'type T { a: Int }']],
  ['a guard and an extension', ['type T { n: Int  a: Int @authenticated }', 'extend type T { a: Int }']],
  ['a mark on the second', ['type T { n: Int  a: Int }', 'type T { a: Int @readonly }']],
  [
    'nullability and descriptions',
    ['"One" type T { "A" a: Int!  b: Int }', 'type T { a: Int  "B" b: Int!  c: Int }'],
  ],
  ['arguments', ['type T { n: Int  a(x: Int): Int }', 'type T { a: Int }']],
  [
    'members and values',
    [shared, 'type C { c: Int } union P = B | C  enum E { B A }  interface I { i: Int }'],
  ],
  ['a derived input with a body', ['type T { n: Int }', 'input X @patch(of: "T") { note: String }']],
  [
    'a hand-written input',
    [
      'type T { n: Int } input N { a: Int = 1 }',
      'input N { a: Int  b: Int } input Y @omit(of: "N", fields: ["b"])',
    ],
  ],
  [
    'a directive',
    ['directive @d on FIELD_DEFINITION type T { n: Int @d }', 'directive @d on INPUT_FIELD_DEFINITION'],
  ],
])('repeated definitions come out as from mergeTypeDefs: %s', (_, parts) => {
  const all = [...parts, declared, declared];
  const documents = all.map((part) => parse(part));
  const served = (typeDefs) =>
    printSchema(buildASTSchema(transform(typeDefs).typeDefs, { assumeValidSDL: true }));
  expect(served(documents)).toBe(served(mergeTypeDefs(all)));
  expect(inputsOf(documents)).toBe(inputsOf(mergeTypeDefs(all)));
  expect(documents.map(print)).toEqual(all.map((part) => print(parse(part))));
});

test('a repeated file gives SDL that graphql-js takes as it is', () => {
  const schema = buildASTSchema(transform([shared, shared, declared]).typeDefs);
  expect(String(schema.getType('P').getTypes())).toBe('A,B');
});

test('definitions that cannot be merged are errors with a place', () => {
  expect(deriveError('type T { a: Int }\ntype T { a: String }').message).toMatch(
    /^GraphQL request:2:6\nUnable to merge GraphQL type "T".*one type in all its definitions\.$/,
  );
  expect(problemsOf('type T { a: Int } interface T { a: Int }')).toEqual([
    'NAME_COLLISION T is defined as two kinds of type: object and interface. Rename one.',
  ]);
  expect(problemsOf('type T { a: Int } input X @patch(of: "T") input X @patch(of: "T", key: [])')).toEqual([
    'NAME_COLLISION X has @patch twice, with different arguments. Keep one, or rename one of the inputs.',
  ]);
});

test.each([
  ['N = { a: 1, b: 2 }', 'pick: ["b"]', 'XNInput = {b: 2}'],
  ['N = { a: 1 }', 'pick: ["b"], required: ["b"]', 'XNInput'],
  ['N = { b: null }', 'required: ["b"]', 'XNInput'],
  ['[N] = [{ a: 1, b: 2 }, null]', 'omit: ["a"]', '[XNInput] = [{b: 2}, null]'],
  ['N = { a: 1 }', 'mode: LINK, key: ["a"]', 'ID'],
  ['N = { a: 1, b: 2 }', 'use: "B"', 'B = {b: 2}'],
])('the default of %s fits a child with %s', (field, config, expected) => {
  const sdl = `input N { a: Int  b: Int } input W { n: ${field} } input B @pick(of: "N", fields: ["b"])
    input X @pick(of: "W", fields: ["n"], children: [{ of: "N", ${config} }])`;
  // graphql 17 prints spaces inside an object's braces, and 16 does not.
  const spaceless = (text) => text.replaceAll(' ', '');
  expect(outline(sdl).map(spaceless)).toContain(spaceless(`input X { n: ${expected} }`));
});

test('a problem in a gql tag has its place, unless the document was changed since', () => {
  const document = gql('type T { a: Int }\ninput X @pick(of: "T", fields: ["b"])');
  expect(deriveError([document]).errors[0].locations).toEqual([{ line: 2, column: 33 }]);
  const changed = visit(document, {
    StringValue: (node) => (node.value === 'b' ? { ...node, value: 'c' } : undefined),
  });
  expect(deriveError(changed).message).toMatch(/^X picks "c"/);
});
