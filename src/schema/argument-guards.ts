import { type GraphQLArgument, type GraphQLSchema, getNamedType, isInputObjectType } from 'graphql';
import { addTo } from '../model/add-to.js';
import { type Data, entryOf } from '../model/data.js';
import type { Model } from '../model/model.js';
import type { Patches } from '../runtime/api/patch.js';
import { PatchError, type Path } from '../runtime/api/patch-error.js';

/** A field or argument that is, or leads to, a derived input. */
interface Edge {
  readonly name: string;
  readonly type: string;
  /** The input is derived, and no derived input around it checks it already. */
  readonly checks: boolean;
}

export type ArgumentGuard = (args: Data) => void;

/** Returns a function that gives the guard for a field's arguments, if they need one. */
export function argumentGuards(
  schema: GraphQLSchema,
  patches: Patches,
  model: Model,
): (args: readonly Pick<GraphQLArgument, 'name' | 'type'>[]) => ArgumentGuard | undefined {
  const isDerived = (name: string): boolean => Object.hasOwn(model.inputs, name);
  const edges = findEdges(schema, model, isDerived);

  function visit(edge: Edge, value: unknown, path: Path): void {
    if (value == null) return;
    if (Array.isArray(value)) {
      for (const [index, item] of value.entries()) visit(edge, item, [...path, index]);
      return;
    }
    try {
      if (edge.checks) patches[edge.type]?.check(value);
    } catch (error) {
      if (!(error instanceof PatchError)) throw error;
      // The paths of the issues stay within the input, so `argument` and the message say which input it is.
      const issues = error.issues.map((issue) => ({ ...issue, argument: path }));
      throw new PatchError(issues, path.length > 1 ? path : []);
    }
    for (const next of edges.get(edge.type) ?? [])
      visit(next, entryOf(value as Data, next.name), [...path, next.name]);
  }

  return (args) => {
    const guarded = args
      .map(({ name, type }) => ({
        name,
        type: getNamedType(type).name,
        checks: isDerived(getNamedType(type).name),
      }))
      .filter(({ type, checks }) => checks || edges.has(type));
    if (guarded.length === 0) return undefined;
    return (values) => {
      for (const edge of guarded) visit(edge, entryOf(values, edge.name), [edge.name]);
    };
  };
}

/** By input type, the fields worth following. Most derived inputs have none. */
function findEdges(
  schema: GraphQLSchema,
  model: Model,
  isDerived: (name: string) => boolean,
): Map<string, Edge[]> {
  const incoming = new Map<string, [owner: string, edge: Edge][]>();
  const found: [owner: string, edge: Edge][] = [];
  for (const owner of Object.values(schema.getTypeMap())) {
    if (!isInputObjectType(owner)) continue;
    const input = entryOf(model.inputs, owner.name);
    for (const { name, type: fieldType } of Object.values(owner.getFields())) {
      const type = getNamedType(fieldType);
      if (!isInputObjectType(type)) continue;
      const isChild =
        input?.kind === 'union' ||
        input?.fields.some((field) => field.name === name && field.kind === 'child');
      const entry: [string, Edge] = [
        owner.name,
        { name, type: type.name, checks: !isChild && isDerived(type.name) },
      ];
      if (entry[1].checks) found.push(entry);
      else addTo(incoming, type.name, entry);
    }
  }
  const edges = new Map<string, Edge[]>();
  for (const [owner, edge] of found) {
    if (edges.get(owner)?.push(edge)) continue;
    edges.set(owner, [edge]);
    for (const entry of incoming.get(owner) ?? []) found.push(entry);
  }
  return edges;
}
