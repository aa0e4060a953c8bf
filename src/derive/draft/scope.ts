import type { ChildSpec, Settings } from '../../config/spec.js';
import type { Operation } from '../../model/model.js';
import { coordinate, type SourceField, type SourceType } from '../source/source-type.js';
import {
  type Context,
  type DraftInput,
  type FieldRule,
  newDraft,
  type Request,
  type Scope,
  type StorageSettings,
} from './draft-input.js';

const NO_STORAGE: StorageSettings = {};

/** The config for a type in a field. One that names the field beats one that does not. */
export function configFor(
  scope: Scope,
  type: SourceType,
  holder: SourceField | undefined,
): ChildSpec | undefined {
  let general: ChildSpec | undefined;
  let onInterface: ChildSpec | undefined;
  for (const config of scope.configs) {
    if (config.of.value !== type.name) continue;
    const field = config.field?.value;
    if (field === undefined) general ??= config;
    else if (holder && field === coordinate(holder)) return config;
    else if (holder?.owner.interfaces.some((name) => field === `${name}.${holder.name}`)) {
      onInterface ??= config;
    }
  }
  return onInterface ?? general;
}

/** The key, version and merge of a type: as written, else as the declared input has them. */
export function storageFor(scope: Scope, type: SourceType, settings: Settings | undefined): StorageSettings {
  const inherited = scope.storage?.type === type ? scope.storage.settings : NO_STORAGE;
  return settings ? overlayStorage(inherited, settings) : inherited;
}

export function overlayStorage(
  inherited: StorageSettings,
  { key, version, merge }: Settings,
): StorageSettings {
  if (!key && !version && !merge) return inherited;
  return { ...inherited, ...(key && { key }), ...(version && { version }), ...(merge && { merge }) };
}

export function ruleOf(config: ChildSpec | undefined, replace: boolean): FieldRule {
  const standard: Operation[] = replace ? ['CREATE', 'UPDATE', 'REMOVE'] : ['CREATE', 'UPDATE'];
  const allow = config?.allow?.value.map((operation) => operation.value) ?? standard;
  return { replace, allow, config };
}

/** The draft for a request, made once per scope. `configs` are those that it was made from. */
export function draftFor(
  request: Request,
  configs: readonly (ChildSpec | undefined)[],
  context: Context,
): DraftInput {
  const { scope, source, nesting, isCreatable = false, isRemovable = false, isConfigured } = request;
  const inList = Boolean(request.holder?.listDepth);
  const ids = configs.map((config) => (config ? scope.configs.indexOf(config) : ''));
  const opensGuards =
    Boolean(request.holder?.guard) && context.types.membersOf(source).some(({ guard }) => guard);
  const id = `${source.name} ${request.handWritten?.name} ${opensGuards} ${nesting} ${isCreatable} ${isRemovable} ${isConfigured} ${inList} ${ids}`;
  let draft = scope.drafts.get(id);
  if (!draft) {
    draft = newDraft(request, context);
    scope.drafts.set(id, draft);
  }
  return draft;
}
