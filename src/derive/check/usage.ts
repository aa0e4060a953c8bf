import type { ChildSpec } from '../../config/spec.js';
import type { Context, DraftField, DraftInput, LeftOut } from '../draft/draft-input.js';
import { explainReason, fixFor } from '../draft/reasons.js';
import { configFor } from '../draft/scope.js';
import { coordinate, isAbstract } from '../source/source-type.js';

/** Reports a declared input's child configs that do nothing, or open more than they seem to. */
export function checkUsage(root: DraftInput, configs: readonly ChildSpec[], context: Context): void {
  const { spec, scope } = root.request;
  const used = new Set([isAbstract(root.source) ? configFor(scope, root.source, undefined) : undefined]);
  const onMembers = new Set<ChildSpec | undefined>();
  const opened = new Map<ChildSpec, Set<string>>();
  const leftOut: LeftOut[] = [];

  const drafts = new Set([root]);
  for (const draft of drafts) {
    for (const field of draft.leftOut) {
      leftOut.push(field);
      // A config that empties its type, or a pick that fails, has been reported as that.
      if (field.reason === 'empty' || field.picked) used.add(field.child?.request.config);
    }
    for (const field of draft.fields) {
      used.add(field.rule?.config);
      if (isAbstract(draft.source)) onMembers.add(field.rule?.config);
      if (field.child) drafts.add(field.child);
      if (!field.source || field.isAskedFor || scope.deep) continue;
      for (const config of openers(field)) {
        opened.set(config, (opened.get(config) ?? new Set<string>()).add(coordinate(field.source)));
      }
    }
  }

  for (const config of configs) {
    const type = config.of.value;
    const fields = [...(opened.get(config) ?? [])].sort();
    if (!used.has(config)) {
      const message = `${spec.name} has a child config for ${type} that no field uses. ${whyUnused(config, leftOut)}`;
      context.problems.add('UNUSED_CHILD_CONFIG', message, config.of.node);
    } else if (fields.length > 1) {
      const message = `The child config for ${type} in ${spec.name} would open several fields: ${fields.join(', ')}. Say which with field: "${fields[0]}" (one config each), or pick them.`;
      context.problems.add('INVALID_CONFIG', message, config.of.node);
    }
    const telling = config.discriminator ?? config.tag;
    if (telling && used.has(config) && !onMembers.has(config) && !context.types.get(type)?.members.length) {
      const message = `${spec.name} gives ${type} a discriminator or tag, but reaches it through no union or interface. Remove it.`;
      context.problems.add('INVALID_DISCRIMINATOR', message, telling.node);
    }
  }
}

/** The configs without `field` that open this field to entities. */
function openers({ kind, rule, child, use, source }: DraftField): ChildSpec[] {
  const config = rule?.config;
  if (config?.field) return [];
  const isEntity = (field: Pick<DraftField, 'child' | 'use'>): boolean =>
    Boolean(field.child?.key.length || field.use);
  const type = source?.target;
  if (!child || !type || !isAbstract(type)) {
    return config && (kind === 'link' || isEntity({ child, use })) ? [config] : [];
  }
  return child.fields.flatMap((branch) => {
    const opener = isEntity(branch) ? (branch.rule?.config ?? config) : undefined;
    return opener && !opener.field ? [opener] : [];
  });
}

function whyUnused(config: ChildSpec, leftOut: readonly LeftOut[]): string {
  const field = leftOut.find(({ source }) =>
    config.field ? source && coordinate(source) === config.field.value : source?.type === config.of.value,
  );
  if (!field?.source) return 'Remove it, or open a field that leads to that type.';
  const fix = field.reason === 'lossy' ? fixFor(field) : 'Remove the config, or keep that field.';
  return `"${coordinate(field.source)}" ${explainReason(field)}. ${fix}`;
}
