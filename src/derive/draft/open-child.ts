import type { ChildSpec } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import {
  coordinate,
  isAbstract,
  isOneOfInput,
  type SourceField,
  type SourceType,
} from '../source/source-type.js';
import { planMembers } from './build-union.js';
import { childRequest } from './child-request.js';
import type { Context, DraftField, DraftInput, Reason } from './draft-input.js';
import { keyOf } from './keys.js';
import { isLinkByBody, link } from './link.js';
import { replaceFromBody } from './replace-from-body.js';
import { configFor, draftFor, ruleOf, storageFor } from './scope.js';

/** Makes a field that holds objects into a child or a link, or says why it is left out. */
export function openChild(
  field: DraftField,
  source: SourceField,
  parent: DraftInput,
  context: Context,
): Reason | undefined {
  const { types, declared, problems } = context;
  field.kind = 'child';
  const type = source.target;
  if (!type) {
    if (declared.has(source.type)) {
      field.use = { value: source.type, node: source.node.type };
      field.rule = ruleOf(undefined, false);
      return undefined;
    }
    const hint = suggest(source.type, types.byName.keys()) || ' Define it, or omit the field.';
    problems.add(
      'UNKNOWN_TYPE',
      `"${coordinate(source)}" has the unknown type "${source.type}".${hint}`,
      source.node.type,
    );
    return 'broken';
  }
  if (types.rootTypes.has(type.name)) return 'root';
  const config = configFor(parent.request.scope, type, source);
  const opening: Opening = { field, source, type, config, parent, context };
  if (config?.mode?.value === 'LINK' || isLinkByBody(opening)) return link(opening);
  const opened = (isAbstract(type) ? openUnion : openObject)(opening);
  if (typeof opened === 'string') return opened;
  if (field.body && replaceFromBody(opening, field.body.type, opened)) return undefined;
  if (config?.use) field.use = config.use;
  else field.child = opened.draft();
  return undefined;
}

/** A field that holds objects, in the draft that is being built. */
export interface Opening {
  readonly field: DraftField;
  readonly source: SourceField;
  readonly type: SourceType;
  readonly config: ChildSpec | undefined;
  readonly parent: DraftInput;
  readonly context: Context;
}

/** The child that a field may have. It is drafted only if no other input takes its place. */
export interface Opened {
  readonly hasEntities: boolean;
  readonly draft: (handWritten?: SourceType) => DraftInput;
}

function openObject({ field, source, type, config, parent, context }: Opening): Opened | Reason {
  const { scope } = parent.request;
  const isEntity = keyOf(type, storageFor(scope, type, config), context).length > 0;
  if (isEntity && !config) {
    if (!scope.deep) return 'entity';
    if (source.listDepth > 1) return 'nested';
  }
  // Merging into a hand-written @oneOf would leave two of its fields set.
  const rule = ruleOf(config, config?.mode?.value === 'REPLACE' || isOneOfInput(type));
  field.rule = rule;
  const request = childRequest(parent.request, {
    type,
    holder: source,
    isEntity,
    rule,
    config,
    settings: config,
  });
  return {
    hasEntities: isEntity,
    draft: (handWritten) => draftFor(handWritten ? { ...request, handWritten } : request, [config], context),
  };
}

function openUnion({ field, source, type, config, parent, context }: Opening): Opened | Reason {
  const { scope } = parent.request;
  const members = planMembers(type, scope, config, source, context);
  const open = members.filter((member) => member.isOpen);
  if (open.length === 0 && !config) return members.length > 0 ? 'entity' : 'empty';
  const hasEntities = open.some((member) => member.isEntity);
  const configs = scope.configs.length > 0 ? members.map((member) => member.config) : [];
  if (hasEntities && source.listDepth > 1 && !config && !configs.some(Boolean)) return 'nested';

  // A list is merged or replaced as a whole, so its members cannot each have their own mode.
  const modes = source.listDepth > 0 ? [config, ...configs].flatMap((each) => each?.mode ?? []) : [];
  const mode = modes[0] ?? config?.mode;
  for (const other of [...modes, ...configs.flatMap((each) => each?.mode ?? [])]) {
    if (other.value === 'LINK' || (modes.includes(other) && other.value !== mode?.value)) {
      const message = `The mode of "${coordinate(source)}" holds for all members of ${type.name}. Move it to a config with of: "${type.name}".`;
      context.problems.add('INVALID_CONFIG', message, other.node);
    }
  }
  const rule = ruleOf(config, mode?.value === 'REPLACE');
  field.rule = rule;
  const request = childRequest(parent.request, {
    type,
    holder: source,
    isEntity: hasEntities,
    rule,
    config,
    settings: config,
  });
  const all = [config, ...configs];
  return { hasEntities, draft: () => draftFor({ ...request, holder: source, rule }, all, context) };
}
