import type { Written } from '../../config/spec.js';
import {
  type Context,
  type DraftField,
  type DraftInput,
  type FieldRule,
  holdsEntities,
  ownRule,
  takesRemove,
} from '../draft/draft-input.js';
import { wouldErase } from '../draft/prune.js';
import { explainReason, fixFor } from '../draft/reasons.js';
import { coordinate, isAbstract, type SourceField } from '../source/source-type.js';
import { namedType } from '../source/type-nodes.js';
import { findOrderFault } from './order.js';
import { checkWriter } from './writer.js';

/** Reports fields whose rule cannot work with the child that they ended up with. */
export function checkRules(draft: DraftInput, context: Context): void {
  const { spec } = draft.request;
  for (const { type, discriminator } of draft.members) {
    const branch = discriminator && draft.fields.find(({ child }) => child?.source === type);
    if (!branch?.child?.fields.some(({ source }) => source?.property === discriminator?.property)) continue;
    const message = `${spec.name} uses ${branch.child.name} for ${type.name}, but that input can write the discriminator "${discriminator?.name}". Omit it there.`;
    context.problems.add('INVALID_DISCRIMINATOR', message, branch.use?.node);
  }
  for (const field of draft.fields) {
    const { source, child, rule, body } = field;
    if (field.writes) checkWriter(field, draft, context);
    if (!source || !child || !rule) continue;
    const place = (rule.config?.of ?? memberPosition(child))?.node ?? source.node.name;
    if (body && namedType(body.type) !== child.name) {
      const message = `The body of ${spec.name} gives "${field.name}" the type ${namedType(body.type)}, but its derived type is ${child.name}. Use that name, or a declared input.`;
      context.problems.add('INVALID_CONFIG', message, body.type);
    }
    if (wouldErase(draft, field)) {
      const leftOut = { name: field.name, source, reason: 'lossy' } as const;
      const message = `${spec.name} opens "${coordinate(source)}", which ${explainReason(leftOut)}. ${fixFor(leftOut)}`;
      context.problems.add('MISSING_CHILD_CONFIG', message, place);
    }
    const fault =
      findFault(source, child, rule) ??
      findOrderFault(source, child, rule, draft.request.scope, context.types);
    if (fault)
      context.problems.add('INVALID_CONFIG', `${spec.name} opens "${coordinate(source)}", ${fault}`, place);
  }
}

function findFault(source: SourceField, child: DraftInput, rule: FieldRule): string | undefined {
  if (!holdsEntities(child)) {
    if (!rule.config?.allow) return undefined;
    return `with allow, but ${source.type} has no key, so it is a value and is only ever set. Remove allow, or give it a key.`;
  }
  if (source.listDepth > 1)
    return 'but entities in nested lists cannot be matched by key. Make them values with key: [].';
  if (source.listDepth === 0) return undefined;
  if (!isAbstract(child.source)) return findItemFault(child, rule);
  return child.fields
    .map((branch) => branch.child && findItemFault(branch.child, branchRule(branch, rule)))
    .find(Boolean);
}

function findItemFault({ key, fields, source, name }: DraftInput, rule: FieldRule): string | undefined {
  const { allow, config } = rule;
  const missing = key
    .filter((part) => !fields.some((field) => field.source === part))
    .map((part) => `"${part.name}"`);
  const removes = key.length > 0 && takesRemove(rule);
  const needsKey = config?.allow && (removes || allow.some((each) => each !== 'CREATE' && each !== 'REMOVE'));
  if (missing.length > 0 && (missing.length < key.length || needsKey)) {
    return `but the input for ${source.name} lacks ${missing.join(' and ')}, which it needs to find an item. Keep the whole key.`;
  }
  if (removes && !fields.some((field) => field.kind === 'remove')) {
    return `with ${allow.includes('REMOVE') ? 'REMOVE' : 'MOVE'}, but ${name} is used unaltered and has no _remove. Add "_remove: Boolean" to its body, or drop use.`;
  }
  return undefined;
}

function memberPosition({ source, fields }: DraftInput): Written | undefined {
  return isAbstract(source) ? fields.map(({ rule }) => rule?.config?.position).find(Boolean) : undefined;
}

function branchRule(branch: DraftField, fieldRule: FieldRule): FieldRule {
  return ownRule(branch) ?? fieldRule;
}
