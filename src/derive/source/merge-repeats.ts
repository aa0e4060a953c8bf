import { mergeGraphQLNodes } from '@graphql-tools/merge';
import {
  type DefinitionNode,
  type DirectiveDefinitionNode,
  isTypeSystemDefinitionNode,
  isTypeSystemExtensionNode,
  Kind,
  type NameNode,
  type TypeSystemDefinitionNode,
  type TypeSystemExtensionNode,
  visit,
} from 'graphql';
import type { Problems } from '../../config/derive-error.js';
import { addTo } from '../../model/add-to.js';
import type { Federation } from './federation.js';

type Part = TypeSystemDefinitionNode | TypeSystemExtensionNode;

/**
 * Joins what is defined more than once, as `mergeTypeDefs` would on the way to a server, so that
 * inputs derive from the types that are served. An extension that repeats nothing stays as it is.
 */
export function mergeRepeats(
  definitions: readonly DefinitionNode[],
  federation: Federation,
  problems: Problems,
): readonly DefinitionNode[] {
  const repeated = groupsOf(definitions).filter(repeats);
  if (repeated.length === 0) return definitions;

  const repeatable = new Set(['link', ...federation.namesOf('key')]);
  for (const node of definitions) {
    if (node.kind === Kind.DIRECTIVE_DEFINITION && node.repeatable) repeatable.add(node.name.value);
  }
  const replacements = new Map<DefinitionNode, DefinitionNode[]>();
  for (const parts of repeated) {
    const pending = merge(parts, repeatable, problems);
    for (const part of parts) replacements.set(part, pending);
  }
  // The first part takes the merged definition, and leaves nothing for the others.
  return definitions.flatMap((node) => replacements.get(node)?.splice(0) ?? node);
}

/** The definitions and extensions of each thing that has several. */
function groupsOf(definitions: readonly DefinitionNode[]): Part[][] {
  const byName = new Map<string, Part[]>();
  for (const node of definitions) {
    if (isTypeSystemDefinitionNode(node) || isTypeSystemExtensionNode(node))
      addTo(byName, 'name' in node ? node.name.value : '', node);
  }
  // A directive and a type, or types of two kinds, may share a name and are no repeats of one another.
  const groups = new Map<string, Part[]>();
  byName.forEach((parts, name) => {
    if (parts.length === 1) return;
    for (const part of parts) addTo(groups, `${part.kind.replace(/Definition|Extension/, '')} ${name}`, part);
  });
  return [...groups.values()].filter((parts) => parts.length > 1);
}

function repeats(parts: readonly Part[]): boolean {
  if (parts.filter(isTypeSystemDefinitionNode).length > 1) return true;
  const names = parts.flatMap(memberNames);
  return new Set(names).size < names.length;
}

function memberNames(node: Part): string[] {
  const named = (members: readonly { name: NameNode }[] = [], prefix = ''): string[] =>
    members.map(({ name }) => prefix + name.value);
  if ('values' in node) return named(node.values);
  if ('types' in node) return named(node.types);
  if ('interfaces' in node) return [...named(node.fields), ...named(node.interfaces, '&')];
  return 'fields' in node ? named(node.fields) : [];
}

function merge(parts: readonly Part[], repeatable: Set<string>, problems: Problems): DefinitionNode[] {
  const merged: Record<string, DirectiveDefinitionNode> = Object.create(null);
  for (const part of parts) {
    // The library writes into the nodes that it is given, and these are the user's.
    const copy = visit(part, { leave: (node) => ({ ...node }) });
    try {
      mergeGraphQLNodes([copy], { repeatableLinkImports: repeatable }, merged);
    } catch (error) {
      const reason = error instanceof Error ? error.message : String(error);
      problems.add(
        'INVALID_CONFIG',
        `${reason}. Give the field one type in all its definitions.`,
        'name' in part ? part.name : part,
      );
    }
  }
  return Object.values(merged);
}
