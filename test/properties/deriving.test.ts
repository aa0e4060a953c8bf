import fc from 'fast-check';
import {
  buildASTSchema,
  coerceInputValue,
  isAbstractType,
  isEnumType,
  isInputObjectType,
  isLeafType,
  isListType,
  isNonNullType,
  Kind,
  print,
} from 'graphql';
import { DeriveError, PatchError, transform } from 'graphql-patch';
import { expect, test } from 'vitest';
import { modelOf } from '../../src/runtime/create-patches.js';
import { schemaErrors } from '../support/derived.js';
import { check, isLong } from './run.js';
import { schemas } from './schemas.js';

const RUNS = isLong ? 30_000 : 1000;

function attempt(definitions, options) {
  try {
    return transform(definitions.join('\n'), options);
  } catch (error) {
    if (!(error instanceof DeriveError)) throw error;
    return undefined;
  }
}

/** Drops the child configs one by one until the options work, as a user would. */
function repaired(definitions, options) {
  const inputs = structuredClone(options.inputs);
  for (const config of Object.values(inputs).reverse()) {
    while (!attempt(definitions, { inputs }) && config.children.length > 0) config.children.pop();
  }
  return { inputs };
}

const derivedTypes = (result) =>
  result?.typeDefs.definitions
    .filter(({ kind }) => kind === Kind.INPUT_OBJECT_TYPE_DEFINITION)
    .map(print)
    .sort();

test('a valid schema gives a valid schema or a DeriveError, whatever the order of its definitions', () => {
  let derived = 0;
  check([schemas, fc.gen()], RUNS, ({ definitions, options }, gen) => {
    const shuffled = gen(fc.shuffledSubarray, definitions, { minLength: definitions.length });
    for (const each of [options, repaired(definitions, options)]) {
      const result = attempt(definitions, each);
      const reversed = { inputs: Object.fromEntries(Object.entries(each.inputs).reverse()) };
      expect(derivedTypes(attempt(shuffled, reversed))).toEqual(derivedTypes(result));
      if (!result) continue;
      derived++;
      expect(schemaErrors(result.typeDefs)).toEqual([]);
    }
  });
  expect(derived / RUNS).toBeGreaterThan(0.3);
});

/** Seeded values of any GraphQL type. Objects stop at a depth, where they can. */
function generator(schema, seed) {
  let state = seed;
  const below = (count) => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return (state >>> 16) % count;
  };
  const pick = (values) => values[below(values.length)];
  const leaves = {
    String: ['', '1', '2'],
    Int: [1, 1, 2],
    ID: ['1', '2', 1],
    Boolean: [true, false],
    JSON: [1, 'a', [null], { a: null }, { a: { b: 1 } }],
  };

  return function value(declared, depth = 0) {
    const type = isNonNullType(declared) ? declared.ofType : declared;
    if (type === declared && (depth > 3 || below(6) === 0)) return null;
    if (isListType(type))
      return Array.from({ length: depth > 3 ? 0 : below(3) }, () => value(type.ofType, depth));
    if (isLeafType(type))
      return structuredClone(pick(isEnumType(type) ? ['RED', 'GREEN'] : leaves[type.name]));
    if (depth > 6) return null;
    const member = isAbstractType(type) ? pick(schema.getPossibleTypes(type)) : type;
    let fields = Object.values(member.getFields());
    if (member.isOneOf) fields = [pick(fields)];
    else if (isInputObjectType(member))
      fields = fields.filter((field) => isNonNullType(field.type) || below(2) === 0);
    const entries = fields.map((field) => [field.name, value(field.type, depth + 1)]);
    if (isInputObjectType(member)) return Object.fromEntries(entries);
    // A stored object has each field under both names that it could be read by.
    return Object.fromEntries([
      ['__typename', member.name],
      ...entries,
      ...entries.map(([name, each]) => [`_${name}`, each]),
    ]);
  };
}

test('whatever GraphQL coerces for a derived input either applies or gives a PatchError', () => {
  const counts = { applied: 0, refused: 0 };
  check([schemas, fc.nat()], RUNS, ({ definitions, options }, seed) => {
    const result = attempt(definitions, repaired(definitions, options));
    if (!result) return;
    const schema = buildASTSchema(result.typeDefs);
    const value = generator(schema, seed);
    // Entities are made from the schema, so they would hold a connection where its nodes belong.
    const holdsNodes = JSON.stringify(modelOf(result.patches)).includes('"connection"');
    const load = Object.fromEntries(
      ['A', 'B', 'C', 'D', 'Either', 'Named'].map((type) => [
        type,
        (ids) => ids.map((id) => ({ id, name: id })),
      ]),
    );

    for (const [name, { of }] of Object.entries(options.inputs)) {
      const source = schema.getType(of);
      const { apply, applyToCopy, create, relations, merge } = result.patches[name].with({
        load,
        undefinedIs: 'null',
      });
      for (let turn = 0; turn < 5; turn++) {
        let isValid = true;
        const input = coerceInputValue(value(schema.getType(name)), schema.getType(name), () => {
          isValid = false;
        });
        if (!isValid || !input) continue;
        const entity = isInputObjectType(source) || holdsNodes ? undefined : value(source);
        const calls = [() => create(input), () => relations(input), () => merge([input, input])];
        if (entity)
          calls.push(
            () => applyToCopy(entity, input),
            () => apply(entity, input),
          );
        for (const call of calls) {
          try {
            call();
            counts.applied++;
          } catch (error) {
            if (!(error instanceof PatchError)) throw error;
            counts.refused++;
          }
        }
      }
    }
  });
  expect(Math.min(counts.applied, counts.refused)).toBeGreaterThan(RUNS);
});
