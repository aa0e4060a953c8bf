import { suggest } from '../../model/suggest.js';
import {
  type Context,
  type Draft,
  type DraftField,
  type FieldRule,
  holdsEntities,
} from '../draft/draft-input.js';
import { markLossy, wouldErase } from '../draft/prune.js';
import { explainReason, fixFor } from '../draft/reasons.js';
import { coordinate, isAbstract, type SourceField } from '../source/source-type.js';
import { namedType } from '../source/type-nodes.js';

/** Points each `use` at its declared input. They may form cycles, so this waits until all exist. */
export function resolveUses(
  drafts: readonly Draft[],
  roots: ReadonlyMap<string, Draft>,
  context: Context,
): void {
  const { declared, problems, types } = context;
  let isAnyUsed = false;
  for (const draft of drafts) {
    for (const field of draft.fields) {
      if (!field.use) continue;
      isAnyUsed = true;
      const { value, node } = field.use;
      const owner = draft.request.spec.name;
      const expected = field.source?.type ?? field.rule?.config?.of.value;
      field.child = roots.get(value);
      if (field.child && expected !== value && field.child.source.name !== expected) {
        const message = `${owner} uses ${value} for ${expected}, but ${value} is derived from ${field.child.source.name}. Use an input derived from ${expected}.`;
        problems.add('INVALID_CONFIG', message, node);
      } else if (types.get(value)) {
        const message = `${owner} uses "${value}", which is hand-written, so its rules are unknown. Use an input declared with @patch, @pick, @omit, @partial or @required.`;
        problems.add('INVALID_CONFIG', message, node);
      } else if (!declared.has(value)) {
        const hint =
          suggest(value, declared) || ' Declare it with @patch, @pick, @omit, @partial or @required.';
        problems.add('UNKNOWN_TYPE', `${owner} uses the unknown input "${value}".${hint}`, node);
      }
    }
  }
  if (isAnyUsed) markLossy(drafts, context);
}

/** Reports fields whose rule cannot work with the child that they ended up with. */
export function checkRules(draft: Draft, context: Context): void {
  const { spec } = draft.request;
  for (const { type, discriminator } of draft.members) {
    const branch = discriminator && draft.fields.find(({ child }) => child?.source === type);
    if (!branch?.child?.fields.some(({ source }) => source === discriminator)) continue;
    const message = `${spec.name} uses ${branch.child.name} for ${type.name}, but that input can write the discriminator "${discriminator?.name}". Omit it there.`;
    context.problems.add('INVALID_DISCRIMINATOR', message, branch.use?.node);
  }
  for (const field of draft.fields) {
    const { source, child, rule, body } = field;
    if (!source || !child || !rule) continue;
    const place = rule.config?.of.node ?? source.node.name;
    if (body && namedType(body.type) !== child.name) {
      const message = `The body of ${spec.name} gives "${field.name}" the type ${namedType(body.type)}, but its derived type is ${child.name}. Use that name, or a declared input.`;
      context.problems.add('INVALID_CONFIG', message, body.type);
    }
    if (wouldErase(draft, field)) {
      const leftOut = { name: field.name, source, reason: 'lossy' } as const;
      const message = `${spec.name} opens "${coordinate(source)}", which ${explainReason(leftOut)}. ${fixFor(leftOut)}`;
      context.problems.add('MISSING_CHILD_CONFIG', message, place);
    }
    const fault = findFault(source, child, rule);
    if (fault)
      context.problems.add('INVALID_CONFIG', `${spec.name} opens "${coordinate(source)}", ${fault}`, place);
  }
}

function findFault(source: SourceField, child: Draft, rule: FieldRule): string | undefined {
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

function findItemFault(
  { key, fields, source, name }: Draft,
  { allow, replace, config }: FieldRule,
): string | undefined {
  const missing = key
    .filter((part) => !fields.some((field) => field.source === part))
    .map((part) => `"${part.name}"`);
  const removes = key.length > 0 && !replace && allow.includes('REMOVE');
  const needsKey = config?.allow && (removes || allow.includes('UPDATE') || allow.includes('UPSERT'));
  if (missing.length > 0 && (missing.length < key.length || needsKey)) {
    return `but the input for ${source.name} lacks ${missing.join(' and ')}, which it needs to find an item. Keep the whole key.`;
  }
  if (removes && !fields.some((field) => field.kind === 'remove')) {
    return `with REMOVE, but ${name} is used unaltered and has no _remove. Add "_remove: Boolean" to its body, or drop use.`;
  }
  return undefined;
}

/** A branch follows its field's rule, unless the member's own config says otherwise. */
export function ownRule({ rule }: DraftField): FieldRule | undefined {
  return rule?.config?.allow || rule?.config?.mode ? rule : undefined;
}

function branchRule(branch: DraftField, fieldRule: FieldRule): FieldRule {
  return ownRule(branch) ?? fieldRule;
}
