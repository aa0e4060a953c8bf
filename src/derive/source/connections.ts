import type { SourceField, SourceType } from './source-type.js';
import type { TypeIndex } from './type-index.js';
import { listLevels, typeNode, withNullability } from './type-nodes.js';

/** Whether it is an object type with `pageInfo`, and `edges` or `nodes`. */
export function isConnection(type: SourceType | undefined, types: TypeIndex): type is SourceType {
  if (type?.kind !== 'object') return false;
  const fields = types.fieldsOf(type);
  return fields.has('pageInfo') && (fields.has('edges') || fields.has('nodes'));
}

/** A field that returns a connection, as the list of nodes that an entity holds. */
export function asNodes(field: SourceField, types: TypeIndex): SourceField | undefined {
  if (field.listDepth > 0 || !isConnection(field.target, types)) return undefined;
  const path = pathToNodes(field.target, types);
  const last = path.at(-1);
  if (!last) return undefined;
  const isItemNonNull = listLevels(last.node.type)[0] ?? last.nonNull;
  const type = withNullability(typeNode(last.type, [isItemNonNull]), field.nonNull);
  // What protects a step on the way to the nodes protects the list.
  const steps = [field, ...path];
  return {
    ...field,
    node: { ...field.node, type },
    type: last.type,
    target: last.target,
    listDepth: 1,
    hasArguments: false,
    readonly: steps.some(({ readonly }) => readonly),
    guard: steps.find(({ guard }) => guard)?.guard,
    isNodes: true,
  };
}

function pathToNodes(connection: SourceType, types: TypeIndex): SourceField[] {
  const fields = types.fieldsOf(connection);
  const nodes = fields.get('nodes');
  if (nodes?.listDepth === 1) return [nodes];
  const edges = fields.get('edges');
  const node = edges?.target && types.fieldsOf(edges.target).get('node');
  return edges && node?.listDepth === 0 ? [edges, node] : [];
}
