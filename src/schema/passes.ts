import type { GraphQLSchema } from 'graphql';
import type { Pass } from '../derive/source/earlier-pass.js';
import type { Patches } from '../runtime/api/patch.js';
import { createPatches, modelOf } from '../runtime/create-patches.js';
import { findPatches } from './patches-of.js';

// Registered, so that the ESM and CJS builds read each other's.
const PASS = Symbol.for('graphql-patch.pass');

/** The patches of a pass. They carry it along, as the schema that they guard no longer has its directives. */
export function patchesFor({ model, marks, specs }: Pass): Patches {
  const pass: Pass = { model, marks, specs };
  return Object.defineProperty(createPatches(model), PASS, { value: pass });
}

/** What was derived from this schema before, if anything. */
export function earlierPass(schema: GraphQLSchema): Pass | undefined {
  const patches: { [PASS]?: Pass } | undefined = findPatches(schema);
  const model = modelOf(patches);
  if (!model) return undefined;
  // Patches from generated code have only their model.
  return patches?.[PASS] ?? { model, marks: new Map(Object.entries(model.fields ?? {})), specs: new Map() };
}
