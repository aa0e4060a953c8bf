import type { TypeNode } from 'graphql';
import { coordinate, isAbstract } from '../source/source-type.js';
import { listLevels, namedType } from '../source/type-nodes.js';
import type { Opened, Opening } from './open-child.js';
import { hasRules } from './protection.js';

/** Handles a body field that stands in for a child. False if the derived child stays. */
export function replaceFromBody(
  { field, source, type, parent, context }: Opening,
  node: TypeNode,
  opened: Opened,
): boolean {
  const name = namedType(node);
  const handWritten = context.earlier.definitions.has(name) ? undefined : context.types.get(name);
  const isSameDepth = listLevels(node).length === source.listDepth;
  if (!handWritten && isSameDepth) {
    if (context.declared.has(name)) field.use = { value: name, node };
    return field.use !== undefined;
  }
  if (handWritten && !opened.hasEntities) {
    if (!hasRules(type, parent.request.scope, context)) {
      field.kind = 'scalar';
      return true;
    }
    if (handWritten.kind === 'input' && isSameDepth && !isAbstract(type)) {
      field.child = opened.draft(handWritten);
      return true;
    }
  }
  const message = `The body cannot give "${coordinate(source)}" this type: the field would be written without the rules for ${source.type}. Use a derived input of ${source.type}, in as many lists as the source field, or omit the field and handle it in the resolver.`;
  context.problems.add('INVALID_CONFIG', message, node);
  field.kind = 'scalar';
  return true;
}
