import type { GraphQLSchema } from 'graphql';
import { inputName, type Model } from '../model/model.js';
import { modelOf } from '../runtime/create-patches.js';
import { findPatches } from '../schema/patches-of.js';
import type { PresetTypes } from './server-preset.js';

/** What the loader hands to the plugin. */
export interface Handover {
  readonly model: Model;
  readonly presets: readonly PresetTypes[];
}

const EXTENSION = 'graphqlPatchModel';

/** Puts the model where the plugin will find it. Codegen rebuilds the schema, and keeps the types' extensions. */
export function attachModel(schema: GraphQLSchema, handover: Handover): void {
  const [first] = Object.keys(handover.model.inputs);
  for (const holder of [schema, first === undefined ? undefined : schema.getType(inputName(first))]) {
    // A function, because merging schemas deep-copies the objects in `extensions`.
    if (holder) holder.extensions = { ...holder.extensions, [EXTENSION]: () => handover };
  }
}

/** What our loader left, or else the model of a schema from `transformSchema` or `makePatchSchema`. */
export function findModel(schema: GraphQLSchema): Handover | undefined {
  const handover = [schema, ...Object.values(schema.getTypeMap())]
    .map((holder) => holder.extensions?.[EXTENSION])
    .find(Boolean);
  if (typeof handover === 'function') return handover();
  const model = modelOf(findPatches(schema));
  return model && { model, presets: [] };
}
