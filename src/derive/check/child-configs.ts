import { type ChildSpec, listed, type Spec, type Written } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import type { Context } from '../draft/draft-input.js';
import { asNodes } from '../source/connections.js';
import { coordinate, isAbstract, type SourceField, type SourceType } from '../source/source-type.js';
import { checkFieldNames, findField, findSource } from './references.js';

/** The child configs of a spec that make sense on their own. The others are reported. */
export function checkChildConfigs(spec: Spec, context: Context): ChildSpec[] {
  if (spec.children.length === 0) return [];
  const seen = new Set<string>();
  return spec.children.filter((config) => {
    const type = findSource(spec, config.of, context);
    if (!type || !checkHolder(spec, config, type, context)) return false;
    const target = `${config.of.value}${config.field ? ` in "${config.field.value}"` : ''}`;
    if (seen.has(target)) {
      const message = `${spec.name} has two child configs for ${target}. Join them, or give each its own field.`;
      context.problems.add('INVALID_CONFIG', message, config.of.node);
      return false;
    }
    seen.add(target);
    checkFieldNames(spec, config, type, context);
    checkMembers(spec, config, type, context);
    checkCombination(spec, config, context);
    return true;
  });
}

function checkHolder(spec: Spec, config: ChildSpec, type: SourceType, context: Context): boolean {
  if (!config.field) return true;
  const field = findField(spec.name, config.field, context);
  if (!field) return false;
  const nodes = asNodes(field, context.types);
  const holds = (holder: SourceField): boolean =>
    holder.type === type.name || Boolean(holder.target?.members.includes(type.name));
  if (holds(field) || (nodes && holds(nodes))) return true;
  const message = `${spec.name} has a child config for ${type.name} in "${coordinate(field)}", but that field holds ${(nodes ?? field).type}. Correct of or field.`;
  context.problems.add('INVALID_CONFIG', message, config.field.node);
  return false;
}

function checkMembers(spec: Spec, config: ChildSpec, type: SourceType, { problems }: Context): void {
  if (!isAbstract(type)) {
    const names = config.extract ?? config.exclude;
    if (!names) return;
    const message = `${spec.name} uses extract or exclude on ${type.name}, which is no union or interface. To choose fields, use pick or omit.`;
    problems.add('INVALID_CONFIG', message, names.node);
    return;
  }
  for (const { value, node } of [...listed(config.extract), ...listed(config.exclude)]) {
    if (type.members.includes(value)) continue;
    const hint = suggest(value, type.members) || ` Its members are ${type.members.join(', ')}.`;
    problems.add(
      'UNKNOWN_TYPE',
      `${spec.name} names "${value}", which is no member of ${type.name}.${hint}`,
      node,
    );
  }
  if (config.tag) {
    const message = `${spec.name} gives all members of ${type.name} one tag. Move it to the config of a member.`;
    problems.add('INVALID_DISCRIMINATOR', message, config.tag.node);
  }
}

function checkCombination(spec: Spec, config: ChildSpec, { problems }: Context): void {
  const isLink = config.mode?.value === 'LINK';
  if (!isLink && !config.use) return;
  const takes = isLink
    ? ['of', 'field', 'mode', 'key']
    : ['of', 'field', 'mode', 'use', 'allow', 'position', 'tag'];
  const why = isLink
    ? 'mode: LINK, but linked entities are never edited'
    : 'use, which takes the input unaltered';
  for (const [setting, written] of Object.entries(config) as [string, Written][]) {
    if (takes.includes(setting)) continue;
    const message = `${spec.name} gives ${config.of.value} both ${setting} and ${why}. Remove one of them.`;
    problems.add('INVALID_CONFIG', message, written.node);
  }
}
