import { type InputValueDefinitionNode, Kind } from 'graphql';
import { addTo } from '../../model/add-to.js';
import { DEFAULT_LIMITS } from '../../model/model.js';
import type { Context, DraftInput } from '../draft/draft-input.js';
import { fieldDefinition } from '../emit/to-definition.js';
import { becomesOneOf, isOneOfInput } from '../source/source-type.js';
import { namedType, nullable } from '../source/type-nodes.js';

/** An input that can be written only once some, or for `@oneOf` one, of its fields' inputs can. */
interface Demand {
  readonly name: string;
  readonly draft: DraftInput | undefined;
  readonly isOneOf: boolean;
  readonly fields: readonly InputValueDefinitionNode[];
  waiting: number;
  /** How many objects deep its smallest value is, once that is known. */
  depth: number;
}

/** Reports inputs for which no finite value exists. */
export function checkCycles(published: ReadonlyMap<string, readonly DraftInput[]>, context: Context): void {
  const demands = collectDemands(published, context);
  const waiters = new Map<string, Demand[]>();
  for (const demand of demands.values()) {
    const needs = demand.fields.map(({ type }) => namedType(type)).filter((name) => demands.has(name));
    demand.waiting = demand.isOneOf ? Number(needs.length === demand.fields.length) : needs.length;
    // A field whose input demands nothing still adds its own level.
    if (!demand.isOneOf || demand.waiting === 0)
      demand.depth += Number(demand.fields.some(({ type }) => published.has(namedType(type))));
    for (const name of needs) {
      addTo(waiters, name, demand);
    }
  }
  const met = new Set([...demands.values()].filter((demand) => demand.waiting === 0));
  for (const demand of met) {
    for (const waiter of waiters.get(demand.name) ?? []) {
      if (--waiter.waiting !== 0) continue;
      waiter.depth = demand.depth + 1;
      met.add(waiter);
    }
  }
  checkDepth(
    [...met].findLast(({ draft }) => draft),
    context,
  );
  for (const demand of met) demands.delete(demand.name);

  const seen = new Set<Demand>();
  for (const start of demands.values()) {
    const steps: [Demand, InputValueDefinitionNode][] = [];
    let at: Demand | undefined = start;
    while (at && !seen.has(at)) {
      seen.add(at);
      const field: InputValueDefinitionNode | undefined = at.fields.find(({ type }) =>
        demands.has(namedType(type)),
      );
      if (field) steps.push([at, field]);
      at = field && demands.get(namedType(field.type));
    }
    const first = steps.findIndex(([demand]) => demand === at);
    if (first !== -1) report(steps.slice(first), context);
  }
}

function collectDemands(
  published: ReadonlyMap<string, readonly DraftInput[]>,
  { types }: Context,
): Map<string, Demand> {
  const demands = new Map<string, Demand>();
  const add = (
    name: string,
    isOneOf: boolean,
    all: readonly InputValueDefinitionNode[],
    draft?: DraftInput,
  ): void => {
    const isSingle = ({ type }: InputValueDefinitionNode): boolean => nullable(type).kind === Kind.NAMED_TYPE;
    const fields = all.filter(
      (field) => isSingle(field) && (isOneOf || field.type.kind === Kind.NON_NULL_TYPE),
    );
    if (fields.length === 0 || (isOneOf && fields.length < all.length)) return;
    demands.set(name, { name, draft, isOneOf, fields, waiting: 0, depth: 1 });
  };
  for (const [name, [draft]] of published) {
    if (!draft) continue;
    const isOneOf = becomesOneOf(draft.source);
    const fields = draft.fields.filter((field) => isOneOf || (field.required && (field.child || field.body)));
    if (fields.length === 0) continue;
    add(
      name,
      isOneOf,
      fields.map((field) => fieldDefinition(field, types)),
      draft,
    );
  }
  // The map grows while it is read, and so reaches the hand-written inputs that these lead to.
  for (const { fields } of demands.values()) {
    for (const field of fields) {
      const type = types.get(namedType(field.type));
      if (type?.kind !== 'input' || demands.has(type.name)) continue;
      add(type.name, isOneOfInput(type), types.inputFieldsOf(type));
    }
  }
  return demands;
}

/** No client could send such an input, and graphql-js would overflow its stack validating a long one. */
function checkDepth(deepest: Demand | undefined, { config, problems }: Context): void {
  const { maxDepth } = { ...DEFAULT_LIMITS, ...config.limits };
  if (!deepest || deepest.depth <= maxDepth) return;
  const message = `The required fields of ${deepest.name} nest ${deepest.depth} deep, but limits.maxDepth is ${maxDepth}. Make one of them optional with partial, or omit it.`;
  problems.add('INVALID_CONFIG', message, deepest.draft?.request.place);
}

function report(cycle: readonly [Demand, InputValueDefinitionNode][], { problems }: Context): void {
  const draft = cycle.find(([demand]) => demand.draft)?.[0].draft;
  if (!draft) return;
  const steps = cycle.slice(0, 8).map(([{ name }, field]) => `${name}.${field.name.value}`);
  const path = [...steps, cycle.length > 8 ? '…' : cycle[0]?.[0].name].join(' → ');
  const message = `No value can be written for ${draft.name}, because it must contain itself: ${path}. Make one of these fields optional with partial, or omit it.`;
  problems.add('UNSATISFIABLE_CYCLE', message, draft.request.place);
}
