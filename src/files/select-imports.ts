import { type DefinitionNode, isTypeSystemExtensionNode, Kind, visit } from 'graphql';
import { addTo } from '../model/add-to.js';
import { nameOf } from './schema-part.js';

/** By field, its type with that field alone. There is one of each, so that a set can hold them. */
const copies = new WeakMap<object, DefinitionNode>();

/** What `*`, `User`, `User.*` or `Query.me` stands for among these definitions. */
export function select(name: string, definitions: readonly DefinitionNode[]): readonly DefinitionNode[] {
  if (name === '*') return definitions;
  const [type, field = '*'] = name.split('.');
  const named = definitions.filter((node) => nameOf(node) === type);
  if (field === '*') return named;
  return named.flatMap((node) => {
    const found = 'fields' in node && node.fields?.find((each) => each.name.value === field);
    if (!found) return [];
    const copy = copies.get(found) ?? ({ ...node, fields: [found] } as DefinitionNode);
    copies.set(found, copy);
    return copy;
  });
}

/** `taken`, and all in `offered` that they lean on. */
export function withDependencies(
  taken: Iterable<DefinitionNode>,
  offered: readonly DefinitionNode[],
): Set<DefinitionNode> {
  const byName = new Map<string, DefinitionNode[]>();
  const implementers = new Map<string, DefinitionNode[]>();
  for (const node of offered) {
    addTo(byName, nameOf(node), node);
    if ('interfaces' in node)
      for (const { name } of node.interfaces ?? []) addTo(implementers, name.value, node);
  }
  const result = new Set(taken);
  const defined = new Set([...result].filter((node) => !isTypeSystemExtensionNode(node)).map(nameOf));
  for (const node of result) {
    for (const name of mentionedBy(node))
      if (!defined.has(name)) for (const each of byName.get(name) ?? []) result.add(each);
    for (const each of implementers.get(nameOf(node)) ?? []) if (!defined.has(nameOf(each))) result.add(each);
  }
  return result;
}

function mentionedBy(node: DefinitionNode): string[] {
  const names = [nameOf(node)];
  visit(node, {
    enter(each) {
      if (each.kind === Kind.NAMED_TYPE || each.kind === Kind.DIRECTIVE) names.push(each.name.value);
      // Our directives name types in strings.
      if (each.kind !== Kind.ARGUMENT && each.kind !== Kind.OBJECT_FIELD) return;
      if (each.value.kind === Kind.STRING && ['of', 'use'].includes(each.name.value))
        names.push(each.value.value);
    },
  });
  return names.filter(Boolean);
}
