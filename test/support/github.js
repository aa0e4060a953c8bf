import { readFileSync } from 'node:fs';
import { Kind, parse } from 'graphql';
import { patch } from 'graphql-patch';

export const githubText = readFileSync(
  new URL('../../node_modules/@octokit/graphql-schema/schema.graphql', import.meta.url),
  'utf8',
);

/** Options that derive a patch for every object type with a plain scalar field. */
export function githubOptions(config = {}) {
  const { definitions } = parse(githubText, { noLocation: true });
  const scalars = new Set(['String', 'Int', 'Float', 'Boolean', 'ID']);
  for (const node of definitions) if (node.kind === Kind.SCALAR_TYPE_DEFINITION) scalars.add(node.name.value);
  const named = (type) => (type.type ? named(type.type) : type.name.value);
  const names = definitions
    .filter((node) => node.kind === Kind.OBJECT_TYPE_DEFINITION)
    .filter((node) => node.fields.some((field) => !field.arguments?.length && scalars.has(named(field.type))))
    .map((node) => node.name.value);
  return {
    inputs: Object.fromEntries(names.map((name) => [`${name}Patch`, patch(name, config)])),
    // GitHub owns several names that the default suffix would take.
    suffixes: { complete: 'Whole' },
  };
}
