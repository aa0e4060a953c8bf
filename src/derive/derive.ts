import type { DefinitionNode, InputObjectTypeDefinitionNode } from 'graphql';
import type { Problems } from '../config/derive-error.js';
import { readDirectives } from '../config/read-directives.js';
import type { Config } from '../config/read-options.js';
import { readSpecs } from '../config/read-specs.js';
import type { Model } from '../model/model.js';
import { checkBody } from './check/body.js';
import { checkCycles } from './check/cycles.js';
import { findField } from './check/references.js';
import { checkRules } from './check/rules.js';
import type { Context, DraftInput } from './draft/draft-input.js';
import { resolveUses } from './draft/resolve-uses.js';
import { draftInputs } from './draft/rounds.js';
import { toDefinitions } from './emit/to-definition.js';
import { toModel } from './emit/to-model.js';
import { TypeIndex } from './source/type-index.js';

export interface Derived {
  /** The user's definitions without our directives. Declared inputs are still as they were written. */
  readonly definitions: readonly DefinitionNode[];
  /** By declared input: its finished definition, then those of the children that it brought. */
  readonly inputs: ReadonlyMap<string, readonly InputObjectTypeDefinitionNode[]>;
  readonly model: Model;
  /** By name, the draft behind each published input. */
  readonly drafts: ReadonlyMap<string, readonly DraftInput[]>;
}

/** Derives every declared input, or throws a `DeriveError` with all that stands in the way. */
export function derive(all: readonly DefinitionNode[], config: Config, problems: Problems): Derived {
  // Read what the user declared, by directive or by option.
  const directives = readDirectives(all, config.directivePrefix, problems);
  const { specs, declared } = readSpecs(directives, config, problems);
  const marks = new Map(directives.fields);
  for (const [coordinate, mark] of config.fields)
    marks.set(coordinate, { ...marks.get(coordinate), ...mark });

  // Index the hand-written types.
  const types = new TypeIndex(directives.definitions, declared, marks);
  const context: Context = { types, declared, config, problems, queue: [] };
  const marked = [...marks.keys()].flatMap((value) => {
    if (config.fields.has(value))
      return findField('options.fields', { value, node: undefined }, context) ?? [];
    return types.fieldAt(value) ?? [];
  });

  // DraftInput each input with its children, and name them.
  const { published, names } = draftInputs(specs, context);
  const drafts = [...published.values()].flat();
  resolveUses(drafts, context);

  // Check what only shows once all of them exist.
  for (const draft of drafts) checkRules(draft, context);
  for (const spec of specs) checkBody(spec, marks, names, context);
  names.checkCollisions();
  checkCycles(names.drafts, context);
  problems.throwIfAny();

  // Write each name once as SDL, and all rules as the model.
  return {
    definitions: directives.definitions,
    inputs: toDefinitions(published, names, context),
    model: toModel(names, marked, context),
    drafts: names.drafts,
  };
}
