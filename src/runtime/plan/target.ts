import type { Data } from '../../model/data.js';
import type { Place } from '../api/adapter.js';
import type { Trail } from '../check/trail.js';
import type { Paths } from '../entity/mongoose.js';
import type { Field, Input } from '../prepare/input.js';

/** An object that the patch reaches. */
export interface Target extends Place {
  readonly entity: Data;
  readonly parent: Target | undefined;
  readonly input: Input;
  /** What the input says of it, and where. */
  readonly value: Data;
  readonly trail: Trail;
  /**
   * The caller's objects are written at the commit: an `existing` entity, and a `live` value, which cannot
   * be copied. A `copy` of a value and a `new` object are ours, and show their values at once.
   */
  readonly state: 'existing' | 'live' | 'copy' | 'new';
  /** The adapter keeps it in a row of its own. */
  isRow: boolean;
  /** It has no class, and is in no document. */
  readonly isPlain: boolean;
  /** Present if it is, or will be, part of a Mongoose document. */
  paths: Paths | undefined;
  /** Either of those: a store has a say in how it is read and written. */
  isMapped: boolean;
  isChanged: boolean;
  /** For a child that moves: the same child, in the list that it leaves. */
  from: Target | undefined;
}

/** A write that waits until the whole patch is known to be good. */
export interface Write {
  readonly target: Target;
  readonly field: Field;
  readonly before: unknown;
  readonly after: unknown;
}
