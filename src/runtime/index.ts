export type { Limits, Model } from '../model/model.js';
export type { Adapter, Keys, Place, RelationChange, Row, Storage } from './api/adapter.js';
export type { Change } from './api/change.js';
export type { Draft } from './api/entity-types.js';
export { NotLoadedFieldError } from './api/not-loaded-field-error.js';
export type { FieldWrite, PatchOptions } from './api/options.js';
export type { MergeOptions, Patch, Patches, PatchTypes } from './api/patch.js';
export { type Issue, type IssueCode, PatchError, type Path } from './api/patch-error.js';
export { createPatches } from './create-patches.js';
