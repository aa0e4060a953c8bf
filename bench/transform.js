import assert from 'node:assert';
import { Kind, parse, Source } from 'graphql';
import { SchemaComposer } from 'graphql-compose';
import { transform } from 'graphql-patch';
import { githubOptions, githubText } from '../test/support/github.js';
import { inTurns, printRatio } from './measure.js';

const options = githubOptions();
// `transform` gives bare text no places, while `parse` does. A Source has them on both sides.
const source = new Source(githubText, 'github.graphql');

/** The nearest that graphql-compose has: an input of each type's scalar and enum fields, all optional. */
function compose() {
  const composer = new SchemaComposer();
  composer.addTypeDefs(githubText);
  return Object.entries(options.inputs).map(([name, { of }]) => {
    const type = composer.getOTC(of);
    const input = composer.createInputTC(name);
    for (const field of type.getFieldNames()) {
      const isLeaf = /Scalar|Enum/.test(type.getFieldTC(field).constructor.name);
      if (isLeaf && type.getFieldArgNames(field).length === 0)
        input.setField(field, {
          type: type.getField(field).type,
          description: type.getField(field).description,
        });
    }
    return input.makeOptional(input.getFieldNames()).getType();
  });
}

export async function benchTransform() {
  const inputs = transform(githubText, options).typeDefs.definitions.filter(
    ({ kind }) => kind === Kind.INPUT_OBJECT_TYPE_DEFINITION,
  );
  const derived = new Map(
    inputs.map(({ name, fields }) => [name.value, fields.map((field) => field.name.value)]),
  );
  for (const input of compose()) {
    assert.deepEqual(
      Object.keys(input.getFields()).filter((field) => !derived.get(input.name).includes(field)),
      [],
    );
  }

  const deep = githubOptions({ deep: true });
  const times = await inTurns(
    {
      ours: () => transform(source, options),
      parse: () => parse(source),
      'graphql-compose': compose,
      deep: () => transform(source, deep),
    },
    { rounds: 21 },
  );
  const work = `\`transform\`, GitHub's schema, ${Object.keys(options.inputs).length} patches`;
  printRatio(work, 'parse', times, 2, 1.25);
  printRatio('The same', 'graphql-compose', times);
  printRatio('The same with `deep: true`', 'parse', { ...times, ours: times.deep });
}
