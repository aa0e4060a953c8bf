import { type DefinitionNode, type InputObjectTypeDefinitionNode, Kind } from 'graphql';
import type { FieldConfig } from '../../config/options.js';
import type { Specs } from '../../config/read-specs.js';
import type { Spec } from '../../config/spec.js';
import type { Model } from '../../model/model.js';
import { namedType } from './type-nodes.js';

/** What deriving takes out of a schema, kept for a later pass over the same schema. */
export interface Pass {
  readonly model: Model;
  readonly marks: ReadonlyMap<string, FieldConfig>;
  /** By the name of each derived input, the declared one that brought it. */
  readonly specs: ReadonlyMap<string, Spec>;
}

/** The inputs that earlier passes left in the schema. They are not hand-written, and are never rewritten. */
export interface EarlierInputs {
  readonly model: Model | undefined;
  readonly definitions: ReadonlyMap<string, InputObjectTypeDefinitionNode>;
  /** The inputs that this pass declares anew, whose rules it replaces. */
  readonly redeclared: ReadonlySet<string>;
}

/**
 * Adds the earlier specs that this pass builds on. They are drafted again, so that what derives
 * from them or uses them gets their rules.
 */
export function joinEarlierPass(
  own: Specs,
  nodes: readonly DefinitionNode[],
  pass: Pass | undefined,
): Specs & { readonly earlier: EarlierInputs } {
  if (!pass) return { ...own, earlier: { model: undefined, definitions: new Map(), redeclared: new Set() } };
  const inputs = new Map(
    nodes.flatMap((node) =>
      node.kind === Kind.INPUT_OBJECT_TYPE_DEFINITION ? [[node.name.value, node] as const] : [],
    ),
  );
  const definitions = new Map([...inputs].filter(([name]) => Object.hasOwn(pass.model.inputs, name)));
  const redeclared = new Set([...own.declared].filter((name) => definitions.has(name)));

  const specs = new Map<string, Spec>();
  for (const spec of own.specs) {
    // The fields that an earlier pass derived are not a body that the user wrote.
    const earlier = redeclared.has(spec.name) ? pass.specs.get(spec.name) : undefined;
    specs.set(spec.name, earlier?.name === spec.name ? withBodyOf(earlier, spec) : spec);
  }
  const needed = new Set([...specs.values()].flatMap(mentionedBy));
  for (const name of needed) {
    const spec = pass.specs.get(name);
    if (spec && specs.has(spec.name)) continue;
    if (spec) specs.set(spec.name, spec);
    for (const next of spec ? mentionedBy(spec) : fieldTypes(inputs.get(name))) needed.add(next);
  }
  return {
    specs: [...specs.values()].sort((a, b) => (a.name < b.name ? -1 : 1)),
    declared: new Set([...own.declared, ...specs.keys()]),
    earlier: { model: pass.model, definitions, redeclared },
  };
}

function withBodyOf({ definition, writes }: Spec, spec: Spec): Spec {
  return { ...spec, definition, writes: new Map([...writes, ...spec.writes]) };
}

function mentionedBy({ of, children, definition }: Spec): string[] {
  return [of.value, ...children.flatMap(({ use }) => use?.value ?? []), ...fieldTypes(definition)];
}

function fieldTypes(input: InputObjectTypeDefinitionNode | undefined): string[] {
  return input?.fields?.map(({ type }) => namedType(type)) ?? [];
}
