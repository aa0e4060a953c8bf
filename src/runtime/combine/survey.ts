import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import type { PatchOptions } from '../api/options.js';
import { PatchError } from '../api/patch-error.js';
import { ROOT } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { type ChildField, type Field, type Input, mayUpdate } from '../prepare/input.js';
import { Comparison, type Pair } from './comparison.js';
import { editObject } from './edit-object.js';

/** An entity at one place of the graph, and how it differs there. */
export interface Visit extends Pair {
  readonly parent: Visit | undefined;
  /** Which of its parent's calls of `descend` it is. A getter may give another object each time, but not another order. */
  readonly turn: number;
  /** Every field on the way to it allows an update. */
  readonly isEditable: boolean;
  /** Its own fields that differ; `undefined` if none does, and nothing about it is wrong. */
  changes?: readonly Field[];
  /** What `isSame` said, in turn. */
  answers?: boolean[];
}

/** The pairs that need no second look. */
class PairSet {
  private readonly byBefore = new Map<Data, Pair | Map<Data, Pair[]>>();

  has(pair: Pair): boolean {
    return this.inputsOf(pair).includes(pair.member.input);
  }

  /** The inputs through which these two objects have been compared. */
  inputsOf({ before, after }: Pair): Input[] {
    const held = this.byBefore.get(before);
    const pairs = held instanceof Map ? held.get(after) : held && [held];
    return pairs?.filter((pair) => pair.after === after).map(({ member }) => member.input) ?? [];
  }

  add(pair: Pair): void {
    const held = this.byBefore.get(pair.before);
    if (held instanceof Map) addTo(held, pair.after, pair);
    else if (!held) this.byBefore.set(pair.before, pair);
    else {
      this.byBefore.set(pair.before, new Map([[held.after, [held]]]));
      this.add(pair);
    }
  }
}

/**
 * Compares each pair of entities once, breadth first. So a graph of any size or shape takes no
 * recursion, and each entity is found by the shortest way that may edit it.
 */
export function survey(root: Pair, limits: Limits, options: PatchOptions): Visit[] {
  const seen = new PairSet();
  const glance = new Glance(limits, options);
  const judge = new Glance(limits, options);
  const editable: Visit[] = [{ ...root, parent: undefined, turn: 0, isEditable: true }];
  const others: Visit[] = [];
  const visits: Visit[] = [];
  for (const queue of [editable, others]) {
    for (const visit of queue) {
      if (seen.has(visit)) continue;
      seen.add(visit);
      visits.push(visit);
      let turns = 0;
      visit.changes = glance.changesOf(visit, {
        descend(field, { member, before, after }) {
          if (before === after) return;
          const turn = turns++;
          const isEditable = visit.isEditable && mayUpdate(field, member);
          (isEditable ? editable : others).push({ member, before, after, parent: visit, turn, isEditable });
        },
        isSame(pair) {
          if (pair.before === pair.after) return true;
          const answer = isSameGraph(judge, pair, seen);
          visit.answers ??= [];
          visit.answers.push(answer);
          return answer;
        },
      });
    }
  }
  return visits;
}

/** Whether nothing differs in or below a pair, but for what is `settled`. If so, all of it is settled too. */
export function isSameGraph(glance: Glance, first: Pair, settled = new PairSet()): boolean {
  const seen = new PairSet();
  const queue: Pair[] = [];
  const isSame = (pair: Pair): true => {
    if (pair.before === pair.after || settled.has(pair) || seen.has(pair)) return true;
    seen.add(pair);
    queue.push(pair);
    return true;
  };
  isSame(first);
  for (const pair of queue) {
    const changes = glance.changesOf(pair, { descend: (_, child) => isSame(child), isSame });
    // A reference back to an entity that is edited elsewhere, through another input, is no difference.
    const carries = ({ fields }: Input): boolean =>
      !!changes?.length &&
      changes.every(({ property }) => fields.some((field) => field.isWritten && field.property === property));
    if (changes && !settled.inputsOf(pair).some(carries)) return false;
  }
  for (const pair of queue) settled.add(pair);
  return true;
}

interface Below {
  descend(field: ChildField, pair: Pair): void;
  isSame(pair: Pair): boolean;
}

/** Looks at one entity's own fields, and hands on the entities below it. */
export class Glance extends Comparison {
  private below: Below | undefined;
  private changes: Field[] = [];
  private readonly built: Walk;

  constructor(limits: Limits, options: PatchOptions) {
    super(limits, options, false);
    this.built = new Walk(limits);
  }

  /** The fields that differ. What cannot be compared counts as a change, and is reported where its path is known. */
  changesOf(pair: Pair, below: Below): Field[] | undefined {
    this.countBuilt(pair);
    [this.below, this.changes, this.issues] = [below, [], undefined];
    try {
      return editObject(this, pair, ROOT, false).isChanged || this.issues ? this.changes : undefined;
    } catch (error) {
      if (!(error instanceof PatchError || error instanceof NotLoadedFieldError)) throw error;
      this.open.clear();
      return this.changes;
    }
  }

  /** Children that a getter builds anew on each read hide a cycle, so only a limit can end the walk. */
  private countBuilt({ member, before }: Pair): void {
    for (const field of member.input.fields) {
      if (field.kind !== 'child' || !field.isWritten || !field.input.reachesEntities) continue;
      if (Object.getOwnPropertyDescriptor(before, field.property)?.writable !== undefined) continue;
      const [once, again] = [[this.read(before, field)].flat(), [this.read(before, field)].flat()];
      if (once[0] !== again[0]) this.built.count(once.length, ROOT);
    }
  }

  descend(field: ChildField, pair: Pair): undefined {
    this.below?.descend(field, pair);
  }

  isSame(pair: Pair): boolean {
    return this.below?.isSame(pair) ?? false;
  }

  override noteChange(field: Field): void {
    this.changes.push(field);
  }
}
