import { readdirSync, readFileSync } from 'node:fs';
import { Source } from 'graphql';
import { transform } from 'graphql-patch';
import { expect, test } from 'vitest';
import { deriveError, inputsOf, schemaErrors } from '../support/derived.js';

function fixtures(kind) {
  const folder = new URL(`../fixtures/${kind}/`, import.meta.url);
  return readdirSync(folder)
    .filter((name) => !name.includes('.expected.'))
    .map((name) => [
      name.replace('.graphql', ''),
      new Source(readFileSync(new URL(name, folder), 'utf8'), name),
    ]);
}

test.each(fixtures('derive'))('derives the expected, valid SDL for %s', async (name, source) => {
  await expect(inputsOf(source)).toMatchFileSnapshot(`../fixtures/derive/${name}.expected.graphql`);
  expect(schemaErrors(transform(source).typeDefs)).toEqual([]);
});

test.each(fixtures('errors'))(
  'reports every %s at once, each with its place and its fix',
  async (code, source) => {
    const error = deriveError(source);
    await expect(`${error.message}\n`).toMatchFileSnapshot(`../fixtures/errors/${code}.expected.txt`);
    for (const { extensions, locations, message } of error.errors) {
      expect({ message, code: extensions.code, places: locations?.length }).toEqual({
        message,
        code,
        places: 1,
      });
    }
  },
);
