import type { ChildSpec } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import {
  coordinate,
  isAbstract,
  isLeaf,
  isOneOfInput,
  type SourceField,
  type SourceType,
} from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { planMembers } from './build-union.js';
import { childRequest } from './child-request.js';
import type { Context, Draft, DraftField, Reason } from './draft-input.js';
import { keyOf } from './keys.js';
import { configFor, draftFor, ruleOf, storageFor } from './scope.js';

/** Makes a field that holds objects into a child or a link, or says why it is left out. */
export function openChild(
  field: DraftField,
  source: SourceField,
  parent: Draft,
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
  if (config?.mode?.value === 'LINK') return link(field, source, type, config, parent, context);
  const opened = (isAbstract(type) ? openUnion : openObject)({
    field,
    source,
    type,
    config,
    parent,
    context,
  });
  if (typeof opened === 'string') return opened;
  if (field.body && replaceFromBody(field, source, opened.hasEntities, context)) return undefined;
  if (config?.use) field.use = config.use;
  else field.child = opened.draft();
  return undefined;
}

interface Opening {
  readonly field: DraftField;
  readonly source: SourceField;
  readonly type: SourceType;
  readonly config: ChildSpec | undefined;
  readonly parent: Draft;
  readonly context: Context;
}

type Opened = Reason | { readonly hasEntities: boolean; readonly draft: () => Draft };

function openObject({ field, source, type, config, parent, context }: Opening): Opened {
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
  return { hasEntities: isEntity, draft: () => draftFor(request, [config], context) };
}

function openUnion({ field, source, type, config, parent, context }: Opening): Opened {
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

/** Handles a body field that stands in for a child. False if the derived child stays. */
function replaceFromBody(
  field: DraftField,
  source: SourceField,
  hasEntities: boolean,
  context: Context,
): boolean {
  const node = field.body?.type;
  if (!node) return false;
  const name = namedType(node);
  if (context.types.get(name) && !hasEntities) {
    field.kind = 'scalar';
    return true;
  }
  if (context.types.get(name) || listLevels(node).length !== source.listDepth) {
    const message = `The body cannot give "${coordinate(source)}" this type: the field would be written without the rules for ${source.type}. Use a derived input of ${source.type}, in as many lists as the source field, or omit the field and handle it in the resolver.`;
    context.problems.add('INVALID_CONFIG', message, node);
    field.kind = 'scalar';
    return true;
  }
  if (context.declared.has(name)) field.use = { value: name, node };
  return field.use !== undefined;
}

function link(
  field: DraftField,
  source: SourceField,
  type: SourceType,
  config: ChildSpec,
  parent: Draft,
  context: Context,
): Reason | undefined {
  const targets = isAbstract(type) ? context.types.membersOf(type) : [type];
  const keys = targets.map((target) =>
    keyOf(target, storageFor(parent.request.scope, target, config), context),
  );
  const key = keys[0]?.[0];
  field.kind = 'link';
  field.linkKey = key;
  field.rule = ruleOf(config, false);
  parent.isTouched = true;

  const body = field.body?.type;
  let fault: string | undefined;
  if (!key || keys.some((each) => each.length !== 1 || each[0]?.property !== key.property)) {
    fault = `an ID stands for one key field, and ${type.name} has no single one. Name it with key: ["…"]`;
  } else if (source.listDepth > 1) {
    fault = 'a link is one ID or a flat list of IDs. Omit the field';
  } else if (
    body &&
    (!isLeaf(context.types.get(namedType(body))) || listLevels(body).length !== source.listDepth)
  ) {
    fault = `the body gives it another shape than ${source.listDepth > 0 ? '[ID!]' : 'ID'}. Change the body`;
  }
  if (fault) {
    const message = `${parent.request.spec.name} cannot link "${coordinate(source)}": ${fault}.`;
    context.problems.add('INVALID_CONFIG', message, config.mode?.node);
  }
  return undefined;
}
