import type { GraphQLSchema } from 'graphql';
import { inputName, type Model } from '../model/model.js';

const EXTENSION = 'graphqlPatchModel';

/** Puts the model where the plugin will find it. Codegen rebuilds the schema, and keeps the types' extensions. */
export function attachModel(schema: GraphQLSchema, model: Model): void {
  const text = JSON.stringify(model);
  const [first] = Object.keys(model.inputs);
  for (const holder of [schema, first === undefined ? undefined : schema.getType(inputName(first))]) {
    if (holder) holder.extensions = { ...holder.extensions, [EXTENSION]: text };
  }
}

export function findModel(schema: GraphQLSchema): Model | undefined {
  const text = [schema, ...Object.values(schema.getTypeMap())]
    .map((holder) => holder.extensions?.[EXTENSION])
    .find(Boolean);
  return typeof text === 'string' ? JSON.parse(text) : undefined;
}
