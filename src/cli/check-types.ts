import {
  type DocumentNode,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  specifiedScalarTypes,
  visit,
} from 'graphql';
import { Problems } from '../config/derive-error.js';
import { suggest } from '../model/suggest.js';

/** No server sees the output before it is shipped, so a missing file, or one name for two kinds of type, is caught here. */
export function checkTypes(document: DocumentNode): void {
  const problems = new Problems();
  const defined = new Set<string>();
  const known = new Set(specifiedScalarTypes.map(({ name }) => name));
  for (const node of document.definitions) {
    if (!isTypeDefinitionNode(node) && !isTypeExtensionNode(node)) continue;
    const name = node.name.value;
    known.add(name);
    if (isTypeExtensionNode(node)) continue;
    if (defined.has(name))
      problems.add(
        'NAME_COLLISION',
        `${name} is defined twice, as two kinds of type. Rename one.`,
        node.name,
      );
    defined.add(name);
  }
  visit(document, {
    // Federation's own types appear in directive definitions without being defined.
    DirectiveDefinition: () => false,
    NamedType(node) {
      const name = node.name.value;
      if (known.has(name) || name.startsWith('__')) return;
      problems.add(
        'UNKNOWN_TYPE',
        `There is no type "${name}".${suggest(name, known) || ' Define it, or add the file that does.'}`,
        node,
      );
    },
  });
  problems.throwIfAny();
}
