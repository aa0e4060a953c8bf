import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { Path } from '../api/patch-error.js';
import { checkInput } from '../check/check.js';
import { ROOT } from '../check/trail.js';
import { tolerantWalk } from '../check/walk.js';
import type { Field, Input } from '../prepare/input.js';
import { movableIn } from './movable.js';

/** A draft without the fields that `check` would refuse; `undefined` if nothing of it can be used. */
export function dropInvalid(input: Input, limits: Limits, draft: unknown): Data | undefined {
  const walk = tolerantWalk(limits);
  checkInput(walk, input, draft, ROOT);
  if (!walk.issues) return draft as Data;

  const copies = new Set<unknown>();
  const own = (value: unknown): Data => {
    const copy = copies.has(value) ? value : Array.isArray(value) ? [...value] : { ...(value as Data) };
    copies.add(copy);
    return copy as Data;
  };
  const result = own(draft);
  const moving = movableIn(input).fields;
  for (const { path } of walk.issues) {
    const { length, field } = fieldToDrop(input, path);
    if (length === 0) return undefined;
    const keys = path.slice(0, length);
    const last = keys.pop() as string;
    let holder: Data | undefined = result;
    for (const key of keys) {
      if (holder?.[key] === undefined) holder = undefined;
      else holder = holder[key] = own(holder[key]);
    }
    // What is left of a SET, ADD and REMOVE would mean something else.
    for (const name of field?.group?.map(({ name }) => name) ?? [last]) if (holder) delete holder[name];
    // So would half a move: a removal that nothing receives deletes.
    if (field && moving.has(field))
      for (const { name } of input.fields.filter((each) => moving.has(each))) delete result[name];
    if (field && moving.has(field) && input.isUnion) return undefined;
  }
  return result;
}

/**
 * How much of the path leads to the field that has to go. A key, `_remove`, a branch or an item
 * cannot go alone, as what is left would mean something else; the field around it goes instead.
 */
function fieldToDrop(root: Input, path: Path): { length: number; field?: Field | undefined } {
  let input: Input | undefined = root;
  let found: ReturnType<typeof fieldToDrop> = { length: 0 };
  for (const [index, key] of path.entries()) {
    if (typeof key === 'number' || !input) continue;
    if (input.isUnion) {
      input = input.members.find(({ branch }) => branch === key)?.input;
      continue;
    }
    const field: Field | undefined = input.byName.get(key);
    if (field?.kind !== 'key' && field?.kind !== 'remove' && !input.isOneOf)
      found = { length: index + 1, field };
    input = field?.kind === 'child' ? field.input : undefined;
  }
  return found;
}
