import { coordinate, isAbstract, isLeaf } from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import { keyOf } from './keys.js';
import type { Opening } from './open-child.js';
import { ruleOf, storageFor } from './scope.js';

/** Makes a field take the IDs of existing entities. */
export function link({ field, source, type, config, parent, context }: Opening): undefined {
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
    context.problems.add('INVALID_CONFIG', message, config?.mode?.node);
  }
  return undefined;
}
