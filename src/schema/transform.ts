import type { DocumentNode } from 'graphql';
import type { Options } from '../config/options.js';
import type { Patches } from '../runtime/api/patch.js';
import { deriveDocument, type TypeDefs } from './derive-document.js';
import { patchesFor } from './passes.js';

export interface TransformResult {
  /** Ordinary SDL: the derived inputs are filled in, and our directives are gone. */
  readonly typeDefs: DocumentNode;
  readonly patches: Patches;
}

/**
 * Derives the inputs that the SDL and the options declare. Throws a `DeriveError` with every problem.
 * @example
 * const { typeDefs, patches } = transform(`
 *   type User { id: ID!  name: String! }
 *   input UserPatch @patch(of: "User")
 * `);
 */
export function transform(typeDefs: TypeDefs, options?: Options): TransformResult {
  const derived = deriveDocument(typeDefs, options);
  return { typeDefs: derived.document, patches: patchesFor(derived) };
}
