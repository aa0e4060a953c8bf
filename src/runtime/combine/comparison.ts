import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import type { PatchOptions } from '../api/options.js';
import { printPath } from '../api/patch-error.js';
import { type Trail, toPath } from '../check/trail.js';
import { describePath, isUnselected, pathsOf } from '../entity/mongoose.js';
import type { ChildField, Field, OpenMember } from '../prepare/input.js';
import { EntityReader } from './entity-reader.js';

/** One object, as it is and as it should be. */
export interface Pair {
  readonly member: OpenMember;
  readonly before: Data;
  readonly after: Data;
}

/** A value for the input. An unchanged one is only sent where it is required. */
export interface Delta<T = unknown> {
  readonly value: T;
  readonly isChanged: boolean;
}

export const NOTHING: Delta = { value: undefined, isChanged: false };

/** Compares one entity with its values. What becomes of the entities below it is the subclass's to say. */
export abstract class Comparison extends EntityReader {
  /** The values being compared, and the objects being created, for telling a cycle. */
  readonly open = new Set<unknown>();
  readonly creating = new Set<unknown>();

  constructor(
    limits: Limits,
    options: PatchOptions,
    /** False where it only matters whether anything differs. */
    readonly isWriting: boolean,
  ) {
    super(limits, options, isWriting ? undefined : Number.POSITIVE_INFINITY);
  }

  /** The input for a child entity that stays, if anything in or below it is changed from here. */
  abstract descend(field: ChildField, pair: Pair, trail: Trail): Data | undefined;

  /** Whether a child that no input can name is the same, with all that is below it. */
  abstract isSame(pair: Pair): boolean;

  /** The input for a child that comes here from another list; `undefined` if it is new. */
  arrive(_field: ChildField, _member: OpenMember, _after: Data, _trail: Trail): Data | undefined {
    return undefined;
  }

  /** Whether a child that leaves this list goes to another. */
  movesOut(_field: ChildField, _member: OpenMember, _before: Data): boolean {
    return false;
  }

  /** Called for each field that differs. */
  noteChange(_field: Field): void {}

  /** What is only read counts toward no limit. The input is checked once it is whole. */
  override count(): void {}

  countNew(items: number, trail: Trail): void {
    super.count(items, trail);
  }

  /** A Mongoose document knows which paths its query selected, so unsetting one is a change. */
  protected override isUnset(object: Data, { property }: Field): boolean {
    const paths = pathsOf(object);
    return (
      !!paths &&
      describePath(paths, object, property, true) !== 'none' &&
      !isUnselected(paths, object, property)
    );
  }
}

export function notLoaded(field: Field, trail: Trail): never {
  const path = printPath(toPath(trail));
  throw new NotLoadedFieldError(
    `diff needs "${field.name}" at ${path}, but "before" does not have it. Load or select it.`,
    path,
  );
}
