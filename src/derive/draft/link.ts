import type { ChildSpec } from '../../config/spec.js';
import { coordinate, isAbstract, isLeaf, type SourceField, type SourceType } from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { keyOf } from './keys.js';
import { findLinkBy } from './link-by.js';
import type { Opening } from './open-child.js';
import { ruleOf, storageFor } from './scope.js';

/** Whether `@writes` gives a scalar to a field that holds entities. */
export function isLinkByBody(opening: Opening): boolean {
  const { writes, body } = opening.field;
  if (!writes || !body || !isLeaf(opening.context.types.get(namedType(body.type)))) return false;
  return writes.by !== undefined || keysOf(opening).some((key) => key.length > 0);
}

/** Makes a field take the IDs of existing entities. */
export function link(opening: Opening): undefined {
  const { field, source, type, config, parent, context } = opening;
  const keys = keysOf(opening);
  const key = keys[0]?.[0];
  field.kind = 'link';
  field.linkKey = key;
  field.linkBy = findLinkBy(opening, targetsOf(opening));
  field.rule = ruleOf(config && isForLinks(config) ? config : undefined, false);
  parent.isTouched = true;

  const body = field.body?.type;
  let fault: string | undefined;
  if (!key || keys.some((each) => each.length !== 1 || each[0]?.property !== key.property)) {
    const fix = config ? 'key: ["…"]' : `children: [{ of: "${type.name}", mode: LINK, key: ["…"] }]`;
    fault = `an ID stands for one key field, and ${type.name} has no single one. Name it with ${fix}`;
  } else if (source.listDepth > 1) {
    fault = 'a link is one ID or a flat list of IDs. Omit the field';
  } else if (
    body &&
    (!isLeaf(context.types.get(namedType(body))) || listLevels(body).length !== source.listDepth)
  ) {
    fault = `the body gives it another shape than ${source.listDepth > 0 ? '[ID!]' : 'ID'}. Change the body`;
  }
  if (fault) {
    const subject = field.writes ? `"${field.writes.subject}"` : parent.request.spec.name;
    const message = `${subject} cannot link "${coordinate(source)}": ${fault}.`;
    context.problems.add('INVALID_CONFIG', message, field.writes ? body : config?.mode?.node);
  }
  return undefined;
}

function targetsOf({ type, context }: Opening): SourceType[] {
  return isAbstract(type) ? context.types.membersOf(type) : [type];
}

function keysOf(opening: Opening): (readonly SourceField[])[] {
  const { config, parent, context } = opening;
  return targetsOf(opening).map((target) =>
    keyOf(target, storageFor(parent.request.scope, target, config), context),
  );
}

/** A link takes only the key from a config, so one that says more is unused unless it opens another field. */
function isForLinks(config: ChildSpec): boolean {
  return (
    config.mode?.value === 'LINK' ||
    Object.keys(config).every((name) => ['of', 'field', 'key'].includes(name))
  );
}
