import { addTo } from '../../model/add-to.js';
import type { Model } from '../../model/model.js';
import { suggest } from '../../model/suggest.js';

const indexes = new WeakMap<Model, Map<string, string[]>>();

/** By source type: its own name, and those of the unions and interfaces that have it as a member. */
function indexOf(model: Model): Map<string, string[]> {
  let index = indexes.get(model);
  if (index) return index;
  index = new Map();
  for (const input of Object.values(model.inputs)) {
    const types = input.kind === 'union' ? input.members.map(({ type }) => type) : [];
    const linked = input.kind === 'object' ? input.fields.filter(({ kind }) => kind === 'link') : [];
    for (const type of [input.type, ...types, ...linked.map((field) => field.type)])
      if (!index.has(type)) index.set(type, [type]);
    for (const type of types) if (!index.get(type)?.includes(input.type)) addTo(index, type, input.type);
  }
  indexes.set(model, index);
  return index;
}

/** The names under which a validator applies to a type. */
export function namesOf(model: Model, type: string): readonly string[] {
  return indexOf(model).get(type) ?? [type];
}

/**
 * Refuses a validator that can never run, and looks meant for a type that has none. Any other name passes,
 * as one map of validators may cover types that no input has.
 */
export function checkValidatorNames(model: Model, validators: object): void {
  const types = indexOf(model);
  for (const name of Object.keys(validators)) {
    if (types.has(name)) continue;
    const bare = [...types.keys()].filter((type) => !Object.hasOwn(validators, type));
    const source = Object.hasOwn(model.inputs, name) ? model.inputs[name]?.type : undefined;
    const hint = source ? ` Did you mean "${source}"?` : suggest(name, bare, 1);
    if (hint)
      throw new TypeError(`The option "validate" goes by source type, and no input has a "${name}".${hint}`);
  }
}
