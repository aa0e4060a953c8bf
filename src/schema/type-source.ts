import {
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
  isDefinitionNode,
  isSchema,
  Kind,
  Source,
} from 'graphql';
import type { Pass } from '../derive/source/earlier-pass.js';
import type { TypeDefs } from './derive-document.js';
import { earlierPass } from './passes.js';
import { schemaDefinitions } from './schema-definitions.js';

/** Every form of `typeDefs` that `makeExecutableSchema` takes. */
export type TypeSource =
  | string
  | Source
  | DocumentNode
  | DefinitionNode
  | GraphQLSchema
  | readonly TypeSource[]
  | (() => TypeSource);

/** The SDL in a source, and what was derived before from a schema in it. */
export function readTypeSource(
  source: TypeSource,
  noLocation: boolean | undefined,
): { typeDefs: TypeDefs; earlier: Pass | undefined } {
  const typeDefs: TypeDefs[] = [];
  const passes = new Set<Pass>();
  // Modules that return each other's typeDefs from functions form cycles.
  const seen = new Set<TypeSource>();

  function read(part: TypeSource): void {
    if (seen.has(part)) return;
    seen.add(part);
    if (typeof part === 'function') read(part());
    else if (Array.isArray(part)) part.filter(Boolean).forEach(read);
    else if (isSchema(part)) {
      typeDefs.push({ kind: Kind.DOCUMENT, definitions: schemaDefinitions(part) });
      const pass = earlierPass(part);
      if (pass) passes.add(pass);
    } else if (part && isDefinitionNode(part as DefinitionNode)) {
      typeDefs.push({ kind: Kind.DOCUMENT, definitions: [part as DefinitionNode] });
    } else typeDefs.push(placed(part as TypeDefs, noLocation));
  }

  read(source);
  if (passes.size > 1) {
    throw new TypeError(
      'typeDefs holds several schemas whose inputs are already derived, and their rules cannot be joined. Pass the SDL that they were made from.',
    );
  }
  return { typeDefs, earlier: [...passes][0] };
}

/** A `Source` is parsed with places and bare text without, unless the user says which. */
function placed(part: TypeDefs, noLocation: boolean | undefined): TypeDefs {
  if (noLocation === false && typeof part === 'string') return new Source(part);
  return noLocation && part instanceof Source ? part.body : part;
}
