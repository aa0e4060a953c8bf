import { type DefinitionNode, type DocumentNode, GraphQLError, Kind, parse, print, Source } from 'graphql';
import { DeriveError, Problems } from '../config/derive-error.js';
import type { Options } from '../config/options.js';
import { type Config, readOptions } from '../config/read-options.js';
import { type Derived, derive } from '../derive/derive.js';
import type { Pass } from '../derive/source/earlier-pass.js';
import type { Exposed } from '../derive/source/marks.js';

export type TypeDefs = string | Source | DocumentNode | readonly TypeDefs[];

type Part = string | Source | DocumentNode;

export interface DerivedDocument extends Derived {
  readonly document: DocumentNode;
  readonly config: Config;
}

/** What the caller knows that is not in the SDL. */
export interface Background {
  readonly exposed?: readonly Exposed[];
  /** The names of the options that it reads itself. */
  readonly otherOptions?: readonly string[];
}

/** Reads the user's SDL and options, derives, and puts the derived inputs into the document. */
export function deriveDocument(
  typeDefs: TypeDefs,
  options: Options | undefined,
  earlier?: Pass,
  background: Background = {},
): DerivedDocument {
  // Places cost a third of parsing, and bare text has no file to point at, so it only gets them for errors.
  try {
    return deriveOnce(typeDefs, options, earlier, background);
  } catch (error) {
    const parts = partsOf(typeDefs);
    const placed = error instanceof DeriveError ? parts.map(withPlaces) : parts;
    if (placed.some((part, index) => part !== parts[index])) deriveOnce(placed, options, earlier, background);
    throw error;
  }
}

function partsOf(typeDefs: TypeDefs): Part[] {
  return Array.isArray(typeDefs) ? typeDefs.flatMap(partsOf) : [typeDefs as Part];
}

/** A `gql` tag strips the places from its nodes, but keeps the text that they came from. */
function withPlaces(part: Part): Part {
  if (typeof part === 'string') return new Source(part);
  if (!isDocument(part) || !part.loc?.source || part.definitions.every(({ loc }) => loc)) return part;
  try {
    const parsed = parse(part.loc.source.body);
    // A document that was changed since is no longer that text.
    return print(parsed) === print(part) ? parsed : part;
  } catch {
    return part;
  }
}

function isDocument(part: Part | undefined): part is DocumentNode {
  return Array.isArray((part as Partial<DocumentNode> | undefined)?.definitions);
}

function deriveOnce(
  typeDefs: TypeDefs,
  options: Options | undefined,
  earlier: Pass | undefined,
  { exposed, otherOptions }: Background,
): DerivedDocument {
  const problems = new Problems();
  const definitions = partsOf(typeDefs).flatMap((part) => readPart(part, problems));
  // A file that did not parse would show up again as a run of unknown types.
  problems.throwIfAny();
  const config = readOptions(options, problems, otherOptions);
  const derived = derive(definitions, config, problems, earlier, exposed);
  return { ...derived, config, document: { kind: Kind.DOCUMENT, definitions: placeInputs(derived) } };
}

function readPart(part: Part, problems: Problems): readonly DefinitionNode[] {
  if (isDocument(part)) return part.definitions;
  const body = typeof part === 'string' ? part : part?.body;
  if (typeof body !== 'string') {
    const message =
      'typeDefs must be SDL text, a Source, a DocumentNode or an array of those. For a built schema, use transformSchema.';
    problems.add('INVALID_CONFIG', message);
    return [];
  }
  try {
    return parse(part, { noLocation: typeof part === 'string' }).definitions;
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
