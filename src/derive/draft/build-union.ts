import { type ChildSpec, has, listed } from '../../config/spec.js';
import type { SourceField, SourceType } from '../source/source-type.js';
import { childRequest } from './child-request.js';
import { findDiscriminators } from './discriminators.js';
import { type Context, type DraftInput, newDraft, newField, type Scope } from './draft-input.js';
import { keyOf } from './keys.js';
import { configFor, draftFor, ruleOf, storageFor } from './scope.js';

export interface MemberPlan {
  readonly type: SourceType;
  /** The member's own config. */
  readonly config: ChildSpec | undefined;
  /** Its own config over that of its union. */
  readonly settings: ChildSpec | undefined;
  readonly isEntity: boolean;
  readonly isExcluded: boolean;
  /** The access directive that keeps it out, as nothing names it. */
  readonly guard: string | undefined;
  /** It gets a branch, unless it turns out to have nothing writable. */
  readonly isOpen: boolean;
}

/** What the configs say about each member of a union or interface. */
export function planMembers(
  union: SourceType,
  scope: Scope,
  shared: ChildSpec | undefined,
  holder: SourceField | undefined,
  context: Context,
): MemberPlan[] {
  return context.types.membersOf(union).map((type) => {
    const isExcluded =
      context.types.rootTypes.has(type.name) ||
      has(shared?.exclude, type.name) ||
      (shared?.extract !== undefined && !has(shared.extract, type.name));
    const config = configFor(scope, type, holder);
    const settings = shared && config ? { ...shared, ...config } : (config ?? shared);
    const isEntity = keyOf(type, isExcluded ? {} : storageFor(scope, type, settings), context).length > 0;
    // Without a holder the union is the declared input itself, which asks for all its members.
    const isCovered = !isEntity || settings !== undefined || scope.deep || !holder;
    // A guarded field is here only because it was picked.
    const isAskedFor = config || shared?.extract || !holder || holder.guard;
    const guard = isAskedFor ? undefined : type.guard;
    return {
      type,
      config,
      settings,
      isEntity,
      isExcluded,
      guard,
      isOpen: isCovered && !isExcluded && !guard,
    };
  });
}

/** Fills in the branches of a draft whose source is a union or interface. */
export function buildUnion(draft: DraftInput, context: Context): void {
  const { request, source } = draft;
  const { scope, holder, isRoot } = request;
  if (request.base) {
    selectBranches(draft, request.base, context);
    return;
  }
  const shared = isRoot ? rootConfig(draft) : request.config;
  const plans = planMembers(source, scope, shared, holder, context);
  draft.members = findDiscriminators(source, plans, context);
  const isShared = plans.every(({ settings }) => !settings);

  for (const { type, config, settings, isEntity, isExcluded, guard, isOpen } of plans) {
    const name = type.name.charAt(0).toLowerCase() + type.name.slice(1);
    if (!isOpen) {
      const reason = isExcluded ? 'omitted' : guard ? 'guarded' : 'entity';
      draft.leftOut.push({ name, source: undefined, reason, guard });
      continue;
    }
    if (draft.fields.some((branch) => branch.name === name)) {
      const message = `Two members of ${source.name} would both get the branch "${name}". Leave one out with exclude: ["${type.name}"].`;
      context.problems.add('NAME_COLLISION', message, request.place);
    }
    const replace = config?.mode ? config.mode.value === 'REPLACE' : Boolean(request.rule?.replace);
    const rule = ruleOf(settings, replace);
    const branch = newField(name, 'child');
    branch.rule = { ...rule, config };
    draft.fields.push(branch);
    if (config?.use) {
      branch.use = config.use;
      continue;
    }
    let child = childRequest(request, { type, holder, isEntity, rule, config, settings });
    // One name serves a union that no config touches, in lists and single fields alike, so it has one shape.
    if (isShared) child = { ...child, nesting: request.nesting };
    // A declared union's own settings are in no config, so its members cannot be shared.
    branch.child = isRoot && shared ? newDraft(child, context) : draftFor(child, [config, shared], context);
  }
}

/** A declared union's own arguments cover every member, as a config on the union would. */
function rootConfig({ request: { spec, scope, settings }, source }: DraftInput): ChildSpec | undefined {
  const { discriminator, extract, exclude } = configFor(scope, source, undefined) ?? {};
  const partial = spec.kind === 'patch' && settings.partial === 'all' ? undefined : settings.partial;
  const omit = listed(settings.omit).length > 0 ? settings.omit : undefined;
  const written = Object.entries({ ...settings, omit, partial, discriminator, extract, exclude }).filter(
    ([, value]) => value,
  );
  return written.length > 0 ? { of: spec.of, ...Object.fromEntries(written) } : undefined;
}

/** The fields of a derived union are its branches, so deriving from one picks among those. */
function selectBranches(draft: DraftInput, base: DraftInput, { problems }: Context): void {
  const { settings, spec, place } = draft.request;
  const { pick, omit } = settings;
  draft.members = base.members;
  draft.fields = base.fields.filter(({ name }) => (!pick || has(pick, name)) && !has(omit, name));
  const isRequiring = settings.required === 'all' || listed(settings.required).length > 0;
  if (
    isRequiring ||
    settings.key ||
    settings.version ||
    settings.merge ||
    spec.children.length > 0 ||
    spec.deep
  ) {
    const message = `${spec.name} derives from the @oneOf input ${base.name}, so it can only pick or omit branches. For more, derive it from "${base.source.name}".`;
    problems.add('INVALID_CONFIG', message, place);
  }
}
