import type { DefinitionNode, InputObjectTypeDefinitionNode } from 'graphql';
import type { Problems } from '../config/derive-error.js';
import { readDirectives } from '../config/read-directives.js';
import type { Config } from '../config/read-options.js';
import { readSpecs } from '../config/read-specs.js';
import { checkBody } from './check/body.js';
import { checkCycles } from './check/cycles.js';
import { checkKinds } from './check/kinds.js';
import { findMarkedFields } from './check/references.js';
import { checkRules } from './check/rules.js';
import type { Context, DraftInput } from './draft/draft-input.js';
import { resolveUses } from './draft/resolve-uses.js';
import { draftInputs } from './draft/rounds.js';
import { toDefinitions } from './emit/to-definition.js';
import { toModel } from './emit/to-model.js';
import { joinEarlierPass, type Pass } from './source/earlier-pass.js';
import { Federation } from './source/federation.js';
import { type Exposed, joinMarks } from './source/marks.js';
import { mergeRepeats } from './source/merge-repeats.js';
import { TypeIndex } from './source/type-index.js';

export interface Derived extends Pass {
  /** The user's definitions without our directives. Declared inputs are still as they were written. */
  readonly definitions: readonly DefinitionNode[];
  /** By declared input: its finished definition, then those of the children that it brought. */
  readonly inputs: ReadonlyMap<string, readonly InputObjectTypeDefinitionNode[]>;
  /** By name, the draft behind each published input. */
  readonly drafts: ReadonlyMap<string, readonly DraftInput[]>;
  readonly types: TypeIndex;
}

/** Derives every declared input, or throws a `DeriveError` with all that stands in the way. */
export function derive(
  all: readonly DefinitionNode[],
  config: Config,
  problems: Problems,
  pass?: Pass,
  exposed: readonly Exposed[] = [],
): Derived {
  // Take our directives out, and join what is defined twice.
  const directives = readDirectives(all, config.directivePrefix, problems, config.inputs);
  const federation = new Federation(all);
  const definitions = mergeRepeats(directives.definitions, federation, problems);

  // Read what the user declared: by directive, by option or in an earlier pass.
  const own = readSpecs({ ...directives, definitions }, config, problems);
  const { specs, declared, earlier } = joinEarlierPass(own, definitions, pass);
  const marks = joinMarks(
    { directives: directives.fields, options: config.fields, earlier: pass?.marks, exposed },
    problems,
  );

  // Index the hand-written types.
  const types = new TypeIndex(definitions, declared, marks, federation);
  const context: Context = { types, declared, marks, earlier, config, problems, queue: [] };
  checkKinds(context);
  const marked = findMarkedFields(context);

  // Draft each input with its children, and name them.
  const { published, names } = draftInputs(specs, context);
  const drafts = [...published.values()].flat();
  resolveUses(drafts, context);

  // Check what only shows once all of them exist.
  for (const draft of drafts) checkRules(draft, context);
  for (const spec of specs) checkBody(spec, names, context);
  names.checkCollisions();
  checkCycles(names.drafts, context);
  problems.throwIfAny();

  // Write each name once as SDL, and all rules as the model.
  return {
    definitions,
    inputs: toDefinitions(published, names, context),
    model: toModel(names, marked, context),
    marks,
    specs: specsByInput(names.drafts, pass),
    drafts: names.drafts,
    types,
  };
}

function specsByInput(drafts: Derived['drafts'], earlier: Pass | undefined): Pass['specs'] {
  const specs = new Map(earlier?.specs);
  for (const [name, [first]] of drafts) if (first) specs.set(name, first.request.spec);
  return specs;
}
