import { type DefinitionNode, type DocumentNode, GraphQLError, Kind, parse, type Source } from 'graphql';
import { Problems } from '../config/derive-error.js';
import type { Options } from '../config/options.js';
import { type Config, readOptions } from '../config/read-options.js';
import { type Derived, derive } from '../derive/derive.js';

export type TypeDefs = string | Source | DocumentNode | readonly TypeDefs[];

export interface DerivedDocument extends Derived {
  readonly document: DocumentNode;
  readonly config: Config;
}

/** Reads the user's SDL and options, derives, and puts the derived inputs into the document. */
export function deriveDocument(typeDefs: TypeDefs, options: Options | undefined): DerivedDocument {
  const problems = new Problems();
  const definitions = readTypeDefs(typeDefs, problems);
  // A file that did not parse would show up again as a run of unknown types.
  problems.throwIfAny();
  const config = readOptions(options, problems);
  const derived = derive(definitions, config, problems);
  return { ...derived, config, document: { kind: Kind.DOCUMENT, definitions: placeInputs(derived) } };
}

function readTypeDefs(typeDefs: TypeDefs, problems: Problems): readonly DefinitionNode[] {
  if (Array.isArray(typeDefs)) return typeDefs.flatMap((each) => readTypeDefs(each, problems));
  const part = typeDefs as string | Partial<Source & DocumentNode> | undefined;
  if (typeof part !== 'string' && part?.definitions) return part.definitions;
  const body = typeof part === 'string' ? part : part?.body;
  if (typeof body !== 'string') {
    const message =
      'typeDefs must be SDL text, a Source, a DocumentNode or an array of those. For a built schema, use transformSchema.';
    problems.add('INVALID_CONFIG', message);
    return [];
  }
  try {
    return parse(part as string | Source).definitions;
  } catch (error) {
    if (error instanceof RangeError) {
      problems.add('INVALID_CONFIG', 'The SDL nests lists or objects too deeply to be parsed. Flatten it.');
    } else if (!(error instanceof GraphQLError)) throw error;
    else if (!isBlank(body)) problems.addSyntaxError(error);
    return [];
  }
}

function isBlank(sdl: string): boolean {
  return !/[^\s,]/.test(sdl.replace(/#[^\n\r]*/g, ''));
}

/** A derived input stands where it was declared, followed by its children. */
function placeInputs({ definitions, inputs }: Derived): DefinitionNode[] {
  const unplaced = new Map(inputs);
  const placed = definitions.flatMap((node): DefinitionNode | readonly DefinitionNode[] => {
    if (node.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION && node.kind !== Kind.INPUT_OBJECT_TYPE_EXTENSION)
      return node;
    if (!inputs.has(node.name.value)) return node;
    const derived = unplaced.get(node.name.value) ?? [];
    unplaced.delete(node.name.value);
    return derived;
  });
  return placed.concat([...unplaced.values()].flat());
}
