export { type PatchInput, patchInput } from './patch-input.js';
export { transformNestSchema } from './transform-nest-schema.js';
