export type { Limits, Model } from '../model/model.js';
export type { Adapter, Place, RelationChange, Row, Storage } from './adapter.js';
export type { Change } from './change.js';
export { createPatches } from './create-patches.js';
export type { Draft } from './entity-types.js';
export { NotLoadedFieldError } from './not-loaded-field-error.js';
export { type Issue, type IssueCode, PatchError, type Path } from './patch-error.js';
export type { PatchOptions } from './patch-options.js';
export type { MergeOptions, Patch, Patches, PatchTypes } from './patch-types.js';
