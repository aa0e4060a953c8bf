import { type Data, isPlainData } from '../../model/data.js';
import { accessorOf, backingOf } from '../entity/accessors.js';
import { define, readProperty } from '../entity/properties.js';

export type Undo = () => void;

/** Runs one step of an undo. */
export function attempt(undo: Undo): void {
  try {
    undo();
  } catch {
    // A setter that refuses its old value must not stop the other undos, nor hide the first error.
  }
}

/** Assigns a property, and returns how to take that back. */
export function assignUndoably(entity: Data, property: string, value: unknown): Undo {
  const accessor = accessorOf(entity, property);
  const old = readProperty(entity, property);
  if (!accessor) {
    // `null` may stand for a property that is `undefined` or missing, and must come back as that.
    const wasOwn = Object.hasOwn(entity, property);
    entity[property] = value;
    return () => {
      entity[property] = old;
      if (!wasOwn) delete entity[property];
    };
  }
  if (!accessor.set)
    throw new TypeError(
      `"${property}" has a getter and no setter, so the patch cannot write it. Give it a setter, or leave it out of the input.`,
    );
  // A setter may hash, and a getter mask, so what the setter changed is put back as it was, where that shows.
  const holders = [entity];
  for (const key of backingOf(entity, accessor)) {
    const held = entity[key as string];
    if (isPlainData(held)) holders.push(held);
  }
  const states = holders.map((holder) => dataOf(holder));
  const undos = accessor.get ? [assigning(entity, property, old)] : [];
  try {
    entity[property] = value;
  } catch (error) {
    const restores = restoresOf(holders, states);
    // It may have written before it threw. If not, it must not get its old value, to hash again.
    attempt(() => {
      if (!Object.is(readProperty(entity, property), old)) allOf(undos)();
    });
    allOf(restores)();
    throw error;
  }
  undos.push(...restoresOf(holders, states));
  return undos.length === 1 ? (undos[0] as Undo) : allOf(undos);
}

function restoresOf(holders: readonly Data[], states: readonly State[]): Undo[] {
  const undos: Undo[] = [];
  for (const [index, holder] of holders.entries()) {
    const before = states[index] as State;
    const names = changedSince(holder, before);
    if (names.length > 0) undos.push(restoring(holder, before, names));
  }
  return undos;
}

// Each is made in a function of its own, so that it keeps no more alive than it needs while a save waits.
function assigning(entity: Data, property: string, value: unknown): Undo {
  return () => attempt(() => Reflect.set(entity, property, value));
}

function restoring(object: Data, before: State, names: readonly string[]): Undo {
  return () => restore(object, before, names);
}

export function allOf(undos: readonly Undo[]): Undo {
  return () => {
    for (const undo of undos) undo();
  };
}

/** Returns how to give an object the ordinary properties that it has now: those named, or all. */
export function rememberProperties(object: Data, names?: readonly string[]): Undo {
  const before = dataOf(object, names);
  return () => restore(object, before, names ?? [...before.keys(), ...dataOf(object).keys()]);
}

/** An object's ordinary properties. */
type State = ReadonlyMap<string, unknown>;

function dataOf(object: Data, only?: readonly string[]): State {
  const data = new Map<string, unknown>();
  for (const name of only ?? Object.keys(object)) {
    const descriptor = Object.getOwnPropertyDescriptor(object, name);
    if (descriptor && 'value' in descriptor) data.set(name, descriptor.value);
  }
  return data;
}

function changedSince(object: Data, before: State): string[] {
  const names: string[] = [];
  for (const name of before.keys())
    if (!Object.is(before.get(name), shownValue(object, name))) names.push(name);
  for (const name of Object.keys(object))
    if (!before.has(name) && shownValue(object, name) !== undefined) names.push(name);
  return names;
}

/** The value of an ordinary, enumerable property. It runs no getter. */
function shownValue(object: Data, name: string): unknown {
  const descriptor = Object.getOwnPropertyDescriptor(object, name);
  return descriptor?.enumerable ? descriptor.value : undefined;
}

function restore(object: Data, before: State, names: readonly string[]): void {
  for (const name of names) {
    if (before.has(name)) define(object, name, before.get(name));
    else delete object[name];
  }
}
