import type { Path } from '../api/patch-error.js';

/** A path as a linked list: a step costs one small object, and an array is only made when needed. */
export interface Trail {
  readonly previous: Trail | undefined;
  readonly key: string | number;
  readonly length: number;
  /** How many objects it passes through. */
  readonly depth: number;
}

export const ROOT: Trail = { previous: undefined, key: '', length: 0, depth: 0 };

export function step(previous: Trail, key: string | number): Trail {
  const depth = typeof key === 'number' ? previous.depth : previous.depth + 1;
  return { previous, key, length: previous.length + 1, depth };
}

export function toPath(trail: Trail): Path {
  return trail.previous ? pathTo(trail.previous, trail.key) : [];
}

export function pathTo(trail: Trail, key: string | number): Path {
  // Literals, where they will do, are much cheaper than an array that is filled.
  return trail.length === 0 ? [key] : longPath(trail, key);
}

function longPath(trail: Trail, key: string | number): Path {
  if (trail.length === 2) return [(trail.previous as Trail).key, trail.key, key];
  const path = new Array<string | number>(trail.length + 1);
  path[trail.length] = key;
  for (let at = trail; at.previous; at = at.previous) path[at.length - 1] = at.key;
  return path;
}
