import { type ConstDirectiveNode, Kind } from 'graphql';
import type { SourceType } from './source-type.js';

export const ACCESS_GUARDS = ['inaccessible', 'authenticated', 'requiresScopes', 'policy'];
export const FIELD_GUARDS = [...ACCESS_GUARDS, 'external', 'requires'];

export function findDirective(
  directives: readonly ConstDirectiveNode[] | undefined,
  names: readonly string[],
): string | undefined {
  if (!directives?.length) return undefined;
  return directives.find(({ name }) => names.includes(name.value))?.name.value;
}

export function federationKeys(type: SourceType): string[] {
  return type.nodes
    .flatMap((node) => node.directives ?? [])
    .filter(({ name }) => name.value === 'key')
    .flatMap((directive) => directive.arguments ?? [])
    .flatMap(({ name, value }) =>
      name.value === 'fields' && value.kind === Kind.STRING ? [value.value] : [],
    );
}
