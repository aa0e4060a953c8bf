import {
  type DefinitionNode,
  type DocumentNode,
  isExecutableDefinitionNode,
  Kind,
  parse,
  print,
  Source,
} from 'graphql';
import { Problems } from '../config/derive-error.js';
import { readDirectives } from '../config/read-directives.js';
import { definitionsOf, documentOf, nameOf, type SchemaPart } from '../files/schema-part.js';
import { addTo } from '../model/add-to.js';
import { entryOf } from '../model/data.js';
import type { DerivedDocument } from '../schema/derive-document.js';

/** A file as presets read it, from a schema's `extensions.extendedSources`. */
export interface DerivedSource {
  readonly location: string;
  readonly rawSDL: string;
  readonly document: DocumentNode;
}

/**
 * Each file as if its derived inputs had been written by hand. Presets tell a definition's module by its file, so
 * a type that several files repeat stays apart, and each is parsed anew to give every node a place.
 */
export function derivedSources(
  parts: readonly SchemaPart[],
  { config, inputs, model }: DerivedDocument,
): DerivedSource[] {
  const locations = new Map(
    parts.flatMap((part) => definitionsOf(part).map(({ loc }) => [loc, part.location])),
  );
  const all = parts.flatMap(definitionsOf).filter((node) => !isExecutableDefinitionNode(node));
  const { definitions } = readDirectives(all, config.directivePrefix, new Problems(), config.inputs);

  const files = new Map<string, DefinitionNode[]>();
  const homes = new Map<string, string>();
  const unplaced = new Map(inputs);
  const first = parts[0]?.location ?? '';
  const place = (name: string, location: string): void => {
    for (const node of unplaced.get(name) ?? []) addTo(files, location, node);
    unplaced.delete(name);
    if (!homes.has(name)) homes.set(name, location);
  };
  for (const node of definitions) {
    const location = locations.get(node.loc) ?? first;
    const isInput =
      node.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION || node.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION;
    if (!isInput || !inputs.has(nameOf(node))) addTo(files, location, node);
    if (node.kind !== Kind.DIRECTIVE_DEFINITION) place(nameOf(node), location);
  }
  // An input that only the options declare goes with its source.
  for (const name of unplaced.keys())
    place(name, homes.get(entryOf(model.inputs, name)?.type ?? name) ?? first);

  return Array.from(files, ([location, nodes]) => {
    const rawSDL = print(documentOf(nodes));
    return { location, rawSDL, document: parse(new Source(rawSDL, location)) };
  });
}
