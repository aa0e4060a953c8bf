import type { Limits } from '../model/model.js';
import type { Change } from './change.js';
import { type Field, fieldNamed, type Input, isPrimitive } from './input.js';
import { keyText } from './keys.js';
import { NotLoadedFieldError } from './not-loaded-field-error.js';
import { type Data, isData } from './walk.js';
import { attempt } from './write.js';

/*
 * The commonest patch only sets scalars on loaded entities. This applies such a patch, at any depth,
 * with little but its changes allocated. It reports no issue: at anything else it gives up before the
 * first write, and the planner starts afresh. Property tests hold the two to the same results.
 */

interface Run {
  readonly changes: Change[];
  readonly root: Data;
  readonly maxDepth: number;
  itemsLeft: number;
  relations: number;
  /** An inline argument has no prototype and is kept as a hash table, which Object.keys reads faster than for-in. */
  readonly isInline: boolean;
}

type Path = (string | number)[];

const TOP: Path = [];

/** Applies the input and returns its changes, or does nothing and returns `undefined`. */
export function quickApply(input: Input, limits: Limits, entity: Data, value: unknown): Change[] | undefined {
  if (input.isUnion || input.isOneOf || !isData(value)) return undefined;
  const run: Run = {
    changes: [],
    root: entity,
    maxDepth: limits.maxDepth,
    itemsLeft: limits.maxItems,
    relations: 0,
    isInline: value.constructor === undefined,
  };
  const { changes } = run;
  try {
    if (!planEdits(run, input, entity, value, TOP, 1, '')) return undefined;
  } catch (error) {
    if (error instanceof NotLoadedFieldError) return undefined;
    throw error;
  }
  if (run.relations > 1 && hasDoubleEdit(changes)) return undefined;

  let index = 0;
  try {
    for (; index < changes.length; index++) {
      const { target, path, after } = changes[index] as Change;
      (target as Data)[path[path.length - 1] as string] = after;
    }
  } catch (error) {
    for (const { target, path, before } of changes.slice(0, index).reverse()) {
      attempt(() => Reflect.set(target, path.at(-1) as string, before));
    }
    throw error;
  }
  return changes;
}

/** `foundBy` is the key field that the entity was looked up by, which needs no second look, or `''`. */
function planEdits(
  run: Run,
  input: Input,
  entity: Data,
  value: Data,
  path: Path,
  depth: number,
  foundBy: string,
): boolean {
  if (depth > 1 && entity === run.root) return false;
  const start = run.changes.length;
  if (run.isInline) {
    const names = Object.keys(value);
    for (let index = 0; index < names.length; index++) {
      const name = names[index] as string;
      if (name === foundBy && foundBy !== '') continue;
      if (!planField(run, input, entity, name, value[name], path, depth)) return false;
    }
  } else {
    for (const name in value) {
      if (name === foundBy && foundBy !== '') continue;
      // biome-ignore lint/suspicious/noPrototypeBuiltins: inside for-in, the engine optimizes this form away.
      if (!Object.prototype.hasOwnProperty.call(value, name)) return false;
      if (!planField(run, input, entity, name, value[name], path, depth)) return false;
    }
  }
  return (
    (input.required.length === 0 && input.version === undefined) ||
    planWhole(run, input, entity, value, path, start)
  );
}

/** What concerns the object as a whole: its required fields and its version. */
function planWhole(
  { changes }: Run,
  input: Input,
  entity: Data,
  value: Data,
  path: Path,
  start: number,
): boolean {
  const { required, version, type } = input;
  for (const { name } of required) if (!Object.hasOwn(value, name)) return false;
  if (version === undefined) return true;
  const before = entity[version.name];
  if (!version.isQuick || typeof before !== 'number' || value[version.name] !== before) return false;
  if (changes.length > start)
    changes.push({
      op: 'set',
      path: append(path, version.name),
      type,
      target: entity,
      before,
      after: before + 1,
    });
  return true;
}

function planField(
  run: Run,
  input: Input,
  entity: Data,
  name: string,
  after: unknown,
  path: Path,
  depth: number,
): boolean {
  const field = fieldNamed(input, name);
  if (field === undefined || !field.isQuick) return false;
  if (field.kind !== 'scalar') return planOther(run, field, entity, after, path, depth);
  if (after === null ? field.refusesNull : !isPrimitive(field, after)) return false;
  const before = entity[name];
  if (before !== after)
    run.changes.push({
      op: 'set',
      path: append(path, name),
      type: input.type,
      target: entity,
      before,
      after,
    });
  return before !== undefined;
}

function planOther(
  run: Run,
  { kind, name, property, input, list }: Field,
  entity: Data,
  value: unknown,
  path: Path,
  depth: number,
): boolean {
  const held = entity[property];
  if (input === undefined)
    return kind === 'version' || (typeof value === 'string' && value === keyText(held));
  if (depth >= run.maxDepth) return false;
  run.relations++;
  if (list.length > 0)
    return (
      Array.isArray(value) && Array.isArray(held) && planItems(run, input, held, value, path, name, depth + 1)
    );
  return (
    isData(held) && isData(value) && planEdits(run, input, held, value, append(path, name), depth + 1, '')
  );
}

function planItems(
  run: Run,
  input: Input,
  children: readonly unknown[],
  items: readonly unknown[],
  path: Path,
  name: string,
  depth: number,
): boolean {
  const key = input.key[0] as Field;
  run.itemsLeft -= items.length;
  if (run.itemsLeft < 0 || !key.isQuick) return false;
  // `x.id` is looked up about twice as fast as `x[name]`, and one of these reads runs per loaded child.
  const [isIdName, isIdProperty] = [key.name === 'id', key.property === 'id'];

  const positions = new Map<string | undefined, number>();
  for (let index = 0; index < items.length; index++) {
    const item = items[index];
    if (!isData(item)) return false;
    const id = isIdName ? item.id : item[key.name];
    if (typeof id !== 'string') return false;
    positions.set(id, index);
  }
  const found = new Array<Data | undefined>(items.length);
  let missing = items.length;
  for (let index = 0; missing > 0 && index < children.length; index++) {
    const child = children[index] as Data | null | undefined;
    if (child == null) continue;
    const position = positions.get(keyText(isIdProperty ? child.id : child[key.property]));
    if (position === undefined || found[position] !== undefined) continue;
    found[position] = child;
    missing--;
  }
  // A key that is given twice also leaves one item without its child.
  if (missing > 0) return false;
  for (let index = 0; index < items.length; index++) {
    const at = path.length === 0 ? [name, index] : [...path, name, index];
    if (!planEdits(run, input, found[index] as Data, items[index] as Data, at, depth, key.name)) return false;
  }
  return true;
}

function append(path: Path, name: string): Path {
  // Literals, where they will do, are much cheaper than a spread.
  if (path.length === 0) return [name];
  return path.length === 2 ? [path[0] as string, path[1] as number, name] : [...path, name];
}

/** Whether one entity is edited in two places, which the planner refuses. */
function hasDoubleEdit(changes: readonly Change[]): boolean {
  const first = new Map<object, Change['path']>();
  return changes.some(({ target, path }) => {
    const other = first.get(target);
    if (other === undefined) first.set(target, path);
    return (
      other !== undefined &&
      (other.length !== path.length || other.some((key, at) => at < path.length - 1 && key !== path[at]))
    );
  });
}
