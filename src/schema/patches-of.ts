import type { GraphQLSchema } from 'graphql';
import type { Patches } from '../runtime/api/patch.js';

/** The key of our entry in a schema's `extensions`. */
export const PATCHES_EXTENSION = 'graphqlPatch';

/** The `patches` of a schema from `makePatchSchema`, `transformSchema` or `guardInputs`. */
export function patchesOf<Result extends object = Patches>(schema: GraphQLSchema): Result {
  const patches = findPatches(schema);
  if (patches) return patches as Result;
  throw new TypeError(
    'This schema has no patches. Build it with makePatchSchema, transformSchema or guardInputs.',
  );
}

export function findPatches(schema: GraphQLSchema): object | undefined {
  // A function, because tools that merge schemas deep-copy the objects in `extensions`.
  return (schema?.extensions?.[PATCHES_EXTENSION] as (() => object) | undefined)?.();
}
