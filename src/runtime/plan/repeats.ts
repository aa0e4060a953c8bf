import type { Data } from '../../model/data.js';
import { editedTwice } from '../api/messages.js';
import type { StoredList } from './locate.js';
import type { Plan } from './plan.js';
import type { Target } from './target.js';

/** What a plan remembers once it may meet one object twice. */
export class Repeats {
  private readonly lists = new Map<Data, Map<object, StoredList>>();
  private readonly editors = new Map<Data, Target>();
  private readonly reported = new Set<Target>();
  private checked = 0;

  /** By field, the lists of an entity that were read before. */
  listsOf(entity: Data): Map<object, StoredList> {
    const lists = this.lists.get(entity) ?? new Map();
    this.lists.set(entity, lists);
    return lists;
  }

  /** Each edit was planned against the stored object, so a second one would silently undo the first. */
  refuseDoubleEdits(plan: Plan): void {
    for (const { target } of plan.writes.slice(this.checked)) {
      const first = this.editors.get(target.entity);
      if (!first) this.editors.set(target.entity, target);
      else if (first !== target && !this.reported.has(target)) {
        this.reported.add(target);
        plan.report('DUPLICATE_KEY', target.trail, editedTwice(target.type));
      }
    }
    this.checked = plan.writes.length;
  }
}

export function refuseDoubleEdits(plan: Plan): void {
  if (plan.relations > 1) repeatsOf(plan)?.refuseDoubleEdits(plan);
}

export function repeatsOf(plan: Plan): Repeats | undefined {
  if (plan.relations > 1) plan.repeats ??= new Repeats();
  return plan.repeats;
}
