import { type Data, entryOf, isPlainData } from '../../model/data.js';
import { inBatches } from '../../model/in-batches.js';
import { equal } from '../entity/equal.js';
import { mergeJson } from '../entity/json.js';
import {
  isMongooseDocument,
  type MongooseDocument,
  orEmpty,
  ownerOf,
  type Paths,
  pathIn,
} from '../entity/mongoose.js';
import { isMongooseArray, listEdit } from '../entity/mongoose-arrays.js';
import { given, isSent } from '../entity/properties.js';
import type { Plan } from '../plan/plan.js';
import type { Write } from '../plan/target.js';
import { isRelation } from '../prepare/input.js';
import { allOf, attempt, type Undo } from './undo.js';
import { rememberDocument } from './undo-document.js';

/** Writes to a Mongoose document as its users would, and returns how to take that back. */
export function writeToDocument(plan: Plan, write: Write, paths: Paths): Undo {
  const owner = ownerOf(write.target.entity as MongooseDocument);
  const path = pathIn(paths, write.field.property);
  const undo = allOf(rememberDocument(plan, owner, path));
  try {
    rethrowing(owner, () => writePath(write, paths, owner, path));
  } catch (error) {
    attempt(undo);
    throw error;
  }
  return undo;
}

function writePath(
  { target, field, after }: Write,
  paths: Paths,
  owner: MongooseDocument,
  path: string,
): void {
  const { entity, value } = target;
  const held = entity[field.property];
  const isByItem =
    isRelation(field) || field.group?.every((each) => each.op !== 'SET' || !isSent(value, each));
  const edit = isByItem && isMongooseArray(held) && Array.isArray(after) && listEdit(held, after);
  const patch = field.kind === 'json' ? given(value, field) : undefined;

  // Mongoose compares its own version key with the one that is stored, and raises it as it saves.
  if (field.kind === 'version' && path === paths.schema.options.versionKey) owner.increment();
  // What is assigned is stored whole, over other writers' parts and those that the query left out.
  else if (edit) {
    for (const items of inBatches(edit.pull, 10_000)) held.pull(...items);
    for (const items of inBatches(edit.push, 10_000)) held.push(...items);
  } else if (isMergeable(held, patch)) mergeInPlace(owner, path, held, patch);
  else entity[field.property] = after;
}

/** Mongoose catches what a setter throws, skips that write, and only tells at the next validation. */
function rethrowing(owner: MongooseDocument, write: () => void): void {
  const documents = [...new Set([owner, owner.ownerDocument()])];
  const known = documents.map(({ $__ }) => ({ ...$__.validationError?.errors }));
  write();
  const caught = documents.flatMap((document, index) =>
    Object.entries(document.$__.validationError?.errors ?? {})
      .filter(([path, error]) => known[index]?.[path] !== error)
      .map(([path, error]) => ({ document, path, error: error as { reason?: unknown } })),
  );
  for (const { document, path } of caught) document.$markValid(path);
  if (caught[0]) throw caught[0].error.reason ?? caught[0].error;
}

function isMergeable(held: unknown, patch: unknown): patch is Data {
  const isObject =
    isPlainData(held) || held instanceof Map || (isMongooseDocument(held) && orEmpty(held) !== null);
  // Other names cannot be part of a path.
  return (
    isObject &&
    isPlainData(patch) &&
    Object.keys(patch).every((name) => /^(?!(__proto__|constructor|prototype|\d+)$)[^$.][^.]*$/.test(name))
  );
}

function mergeInPlace(owner: MongooseDocument, path: string, held: unknown, patch: Data): void {
  for (const [name, value] of Object.entries(patch)) {
    const member: unknown =
      held instanceof Map ? held.get(name) : isPlainData(held) ? entryOf(held, name) : (held as Data)[name];
    if (value === undefined) continue;
    if (isMergeable(member, value)) mergeInPlace(owner, `${path}.${name}`, member, value);
    else if (value !== null) {
      const merged = mergeJson(member, value);
      if (equal(member, merged)) continue;
      // Through its document, a Map's setter would run twice.
      if (held instanceof Map) held.set(name, merged);
      else owner.set(`${path}.${name}`, merged);
    } else if (held instanceof Map) held.delete(name);
    else if (member !== undefined) {
      owner.set(`${path}.${name}`, undefined);
      if (isPlainData(held)) delete held[name];
    }
  }
}
