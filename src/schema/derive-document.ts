import { type DefinitionNode, type DocumentNode, GraphQLError, Kind, parse, type Source } from 'graphql';
import { DeriveError, Problems } from '../config/derive-error.js';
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
  // Places cost a third of parsing, and bare text has no file to point at, so it only gets them for errors.
  try {
    return deriveOnce(typeDefs, options, false);
  } catch (error) {
    if (error instanceof DeriveError && hasBareText(typeDefs)) deriveOnce(typeDefs, options, true);
    throw error;
  }
}

function hasBareText(typeDefs: TypeDefs): boolean {
  return Array.isArray(typeDefs) ? typeDefs.some(hasBareText) : typeof typeDefs === 'string';
}

function deriveOnce(typeDefs: TypeDefs, options: Options | undefined, placesText: boolean): DerivedDocument {
  const problems = new Problems();
  const definitions = readTypeDefs(typeDefs, placesText, problems);
  // A file that did not parse would show up again as a run of unknown types.
  problems.throwIfAny();
  const config = readOptions(options, problems);
  const derived = derive(definitions, config, problems);
  return { ...derived, config, document: { kind: Kind.DOCUMENT, definitions: placeInputs(derived) } };
}

function readTypeDefs(
  typeDefs: TypeDefs,
  placesText: boolean,
  problems: Problems,
): readonly DefinitionNode[] {
  if (Array.isArray(typeDefs)) return typeDefs.flatMap((each) => readTypeDefs(each, placesText, problems));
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
    return parse(part as string | Source, { noLocation: typeof part === 'string' && !placesText })
      .definitions;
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
  const placed: DefinitionNode[] = [];
  const done = new Set<string>();
  const place = (name: string): void => {
    if (!done.has(name)) for (const node of inputs.get(name) ?? []) placed.push(node);
    done.add(name);
  };
  for (const node of definitions) {
    const isInput =
      node.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION || node.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION;
    if (isInput && inputs.has(node.name.value)) place(node.name.value);
    else placed.push(node);
  }
  for (const name of inputs.keys()) place(name);
  return placed;
}
