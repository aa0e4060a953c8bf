import { isPlainData } from '../../model/data.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import { printPath } from '../api/patch-error.js';
import { pathTo, step } from '../check/trail.js';
import type { Walk } from '../check/walk.js';
import { isPromise } from '../entity/loaded.js';
import { isCastable, isRef, unselectedItemPath } from '../entity/mongoose.js';
import { listEdit } from '../entity/mongoose-arrays.js';
import { type Field, isRelation } from '../prepare/input.js';
import type { Plan, Site } from './plan.js';
import type { Target } from './target.js';

/** Whether the store would keep a write. Reports why not. */
export function mayWrite(plan: Plan, target: Target, field: Field, value: unknown): boolean {
  const { paths, type } = target;
  const { name, property } = field;
  const storage = plan.storageOf(target, property);
  if (storage === 'none' && isRelation(field) && !paths) refuseUnknownRelation(target, property);
  if (storage === 'parent' || storage === 'none') {
    const why = storage === 'parent' ? `ties this ${type} to its parent` : 'is not stored';
    return plan.report(
      'NOT_ALLOWED',
      step(target.trail, name),
      `"${name}" ${why}, so it cannot be written. Leave it out.`,
    );
  }
  if (!paths || field.kind === 'link') return true;
  if (field.kind !== 'child') return isCastable(paths, property, value) || refuseCast(plan, target, field);
  if (isRef(paths, property) && [value].flat().some(isPlainData)) {
    throw new TypeError(
      `"${type}.${property}" refers to documents of their own. To make one, pass create: { ${field.input.type}: () => new YourModel() }, and save it too.`,
    );
  }
  return true;
}

export function refuseCast(walk: Walk, { trail, type }: Target, { name }: Field): false {
  return walk.report('INVALID_VALUE', step(trail, name), `A ${type} cannot store this as its "${name}".`);
}

export function refuseUnknownRelation({ type }: Target, property: string): never {
  throw new TypeError(
    `The patch goes into "${type}.${property}", but the adapter knows no such relation. Add it to the mapping.`,
  );
}

/** Refuses what stands where an entity or value should. */
export function refuseStandIn({ parent, field }: Site, held: unknown): never {
  const holds = `It should hold ${field.list.length > 0 ? `${field.input.type} objects` : `a ${field.input.type} object`}.`;
  const fix = isPromise(held)
    ? 'Await the promise.'
    : "Load the object, not its key. For an ORM's references, pass its adapter.";
  return refuseUnloaded(parent, field, `${holds} ${fix}`);
}

export function refuseUnloaded({ type, trail }: Target, { name, property }: Field, fix: string): never {
  const path = printPath(pathTo(trail, name));
  throw new NotLoadedFieldError(
    `The patch needs "${type}.${property}" at ${path}, but it is not loaded. ${fix}`,
    path,
  );
}

/** Mongoose stores a list whole unless it only grows or only shrinks, and then drops what the query left out of its items. */
export function refuseLossyRewrite(
  { parent, field }: Site,
  before: readonly unknown[],
  after: readonly unknown[],
  isEdited: boolean,
): void {
  const edit = listEdit(before, after);
  const operations = edit ? [edit.pull.length > 0, edit.push.length > 0, isEdited].filter(Boolean).length : 2;
  if (operations > 1) refuseUnselectedItems(parent, field, 'storing the list');
}

/** Refuses what would store the items of a Mongoose list anew, if the query left out a path of theirs. */
export function refuseUnselectedItems(parent: Target, field: Field, what: string): void {
  const path = parent.paths && unselectedItemPath(parent.paths, parent.entity, field.property);
  if (path)
    refuseUnloaded(parent, field, `Its items lack "${path}", which ${what} would erase. Select that too.`);
}
