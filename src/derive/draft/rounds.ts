import type { Spec } from '../../config/spec.js';
import { addTo } from '../../model/add-to.js';
import { checkLeftOut } from '../check/left-out.js';
import { findSource } from '../check/references.js';
import { checkUsage } from '../check/usage.js';
import { isAbstract } from '../source/source-type.js';
import { buildObject } from './build-object.js';
import { buildUnion } from './build-union.js';
import type { Context, DraftInput } from './draft-input.js';
import { fitDefaults } from './fit-defaults.js';
import { InputNames } from './input-names.js';
import { prune } from './prune.js';
import { type Root, Roots } from './roots.js';

export interface Drafts {
  /** By declared input: its own draft, then the children that it was the first to reach. */
  readonly published: Map<string, DraftInput[]>;
  readonly names: InputNames;
}

/** Drafts and names all inputs, in rounds: one that derives from a derived input waits for it. */
export function draftInputs(specs: readonly Spec[], context: Context): Drafts {
  const roots = new Roots(context);
  const result: Drafts = { published: new Map(), names: new InputNames(context) };
  const waiting = new Map<string, Spec[]>();
  let round: Root[] = [];
  for (const spec of specs) {
    const of = spec.of.value;
    if (context.types.get(of) && !context.earlier.definitions.has(of)) {
      const source = findSource(spec, spec.of, context);
      if (source) round.push(roots.start(spec, source));
    } else addTo(waiting, of, spec);
  }
  while (round.length > 0) {
    const named = draftRound(round, result, context);
    round = [];
    for (const base of named) {
      if (context.declared.has(base.name) && !base.request.isRoot) continue;
      for (const spec of waiting.get(base.name) ?? []) round.push(roots.start(spec, base.source, base));
      waiting.delete(base.name);
    }
  }
  reportStranded([...waiting.values()].flat(), result.names, context);
  return result;
}

function draftRound(roots: readonly Root[], { published, names }: Drafts, context: Context): DraftInput[] {
  // Building a draft queues its children, which this same loop then reaches.
  for (const draft of context.queue) (isAbstract(draft.source) ? buildUnion : buildObject)(draft, context);
  const built = context.queue.splice(0);
  prune(built, context);
  fitDefaults(built);

  const live = roots.flatMap(({ draft }) => {
    const reached = publish(draft);
    published.set(draft.name, reached);
    return reached;
  });
  for (const draft of live) checkLeftOut(draft, context);
  for (const draft of built) {
    if (draft.request.config && draft.fields.length === 0) checkLeftOut(draft, context);
  }
  for (const { draft, configs } of roots) if (configs.length > 0) checkUsage(draft, configs, context);
  names.assign(live);
  return live;
}

function publish(root: DraftInput): DraftInput[] {
  const reached = [root];
  root.isLive = true;
  for (const draft of reached) {
    for (const { child } of draft.fields) {
      if (!child || child.isLive) continue;
      child.isLive = true;
      reached.push(child);
    }
  }
  return reached;
}

/** Reports specs whose source never came. One that only waits on a broken input has no fault of its own. */
function reportStranded(specs: readonly Spec[], names: InputNames, context: Context): void {
  const byName = new Map(specs.map((spec) => [spec.name, spec]));
  const seen = new Set<Spec>();
  for (const start of specs) {
    const of = start.of.value;
    if (context.earlier.definitions.has(of) && !context.declared.has(of)) {
      const message = `${start.name} derives from ${of}, but an earlier pass derived that, in a way that cannot be repeated here. Declare both in one pass, or derive ${start.name} from the source type.`;
      context.problems.add('INVALID_CONFIG', message, start.of.node);
    } else if (!context.declared.has(of)) {
      findSource(
        start,
        start.of,
        context,
        [...context.declared, ...names.drafts.keys()].filter((name) => name !== start.name),
      );
    }
    const chain: Spec[] = [];
    let spec: Spec | undefined = start;
    for (; spec && !seen.has(spec); spec = byName.get(spec.of.value)) {
      seen.add(spec);
      chain.push(spec);
    }
    if (!spec || !chain.includes(spec)) continue;
    const path = [...chain.slice(chain.indexOf(spec)), spec].map(({ name }) => name).join(' → ');
    const message = `${spec.name} is derived from itself: ${path}. Derive one of these from a source type.`;
    context.problems.add('UNSATISFIABLE_CYCLE', message, spec.of.node);
  }
}
