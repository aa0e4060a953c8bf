import { type DefinitionNode, type InputObjectTypeDefinitionNode, isTypeDefinitionNode, Kind } from 'graphql';
import { type Declaration, readSpec } from './declaration.js';
import type { Problems } from './derive-error.js';
import type { Directives } from './read-directives.js';
import type { Config } from './read-options.js';
import { joinWrites } from './read-writes.js';
import { argumentsOf, graphqlName } from './setting-readers.js';
import type { Spec } from './spec.js';

export interface Specs {
  /** Sorted by name, so that the order of definitions changes nothing. */
  readonly specs: readonly Spec[];
  /** Every declared name, also of declarations too broken to give a spec. */
  readonly declared: ReadonlySet<string>;
}

/** Joins the inputs declared by directives with those declared in the options. */
export function readSpecs(directives: Directives, config: Config, problems: Problems): Specs {
  const declared = new Set([...directives.inputs.keys(), ...config.inputs.keys()]);
  const definitions = findDefinitions(directives.definitions, declared, problems);
  const declarations: Declaration[] = [];
  for (const [name, { kind, node }] of directives.inputs) {
    if (!graphqlName({ value: name, node }, 'The name of a derived input', problems)) continue;
    const label = `${name} @${node.name.value}`;
    const writes = joinWrites(name, directives.writes.get(name), undefined, problems);
    declarations.push({
      name,
      kind,
      label,
      args: argumentsOf(node),
      writes,
      definition: definitions.get(name),
    });
  }
  for (const [name, { kind, writes, ...value }] of config.inputs) {
    const directive = directives.inputs.get(name)?.node;
    if (directive) {
      const message = `${name} is declared twice: by @${directive.name.value} and in options.inputs. Keep one.`;
      problems.add('INVALID_CONFIG', message, directive);
    } else if (graphqlName({ value: name, node: undefined }, 'A key of options.inputs', problems)) {
      const args = { value, node: undefined };
      declarations.push({
        name,
        kind,
        label: `options.inputs.${name}`,
        args,
        writes: joinWrites(name, directives.writes.get(name), writes, problems),
        definition: definitions.get(name),
      });
    }
  }
  const specs = declarations.flatMap((declaration) => readSpec(declaration, problems) ?? []);
  return { specs: specs.sort((a, b) => (a.name < b.name ? -1 : 1)), declared };
}

function findDefinitions(
  nodes: readonly DefinitionNode[],
  declared: ReadonlySet<string>,
  problems: Problems,
): Map<string, InputObjectTypeDefinitionNode> {
  const definitions = new Map<string, InputObjectTypeDefinitionNode>();
  for (const node of nodes) {
    if (!isTypeDefinitionNode(node) && node.kind !== Kind.INPUT_OBJECT_TYPE_EXTENSION) continue;
    const name = node.name.value;
    if (!declared.has(name)) continue;
    const isExtension = node.kind === Kind.INPUT_OBJECT_TYPE_EXTENSION;
    if (!isExtension && node.kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION) {
      const message = `${name} is declared as a derived input, but another type has that name. Rename one.`;
      problems.add('NAME_COLLISION', message, node.name);
      continue;
    }
    const earlier = definitions.get(name);
    const [head, tail] = earlier && isExtension ? [earlier, node] : [node, earlier];
    definitions.set(name, {
      ...head,
      kind: Kind.INPUT_OBJECT_TYPE_DEFINITION,
      directives: [...(head.directives ?? []), ...(tail?.directives ?? [])],
      fields: [...(head.fields ?? []), ...(tail?.fields ?? [])],
    });
  }
  return definitions;
}
