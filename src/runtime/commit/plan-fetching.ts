import { addTo } from '../../model/add-to.js';
import type { Place } from '../api/adapter.js';
import type { Fetched, Need } from '../plan/fetched.js';
import type { Links, Plan } from '../plan/plan.js';
import { type Job, planJob } from './job.js';

/** Plans, and reads what the plan asked for, until it asks for no more: once per level of the input. */
export async function planFetching(job: Job, fetched: Fetched, links: Links | undefined): Promise<Plan> {
  for (;;) {
    fetched.needs = [];
    const plan = planJob(job, links, true);
    if (fetched.needs.length === 0 && !plan.issues) fetched.needForValidators(plan);
    if (fetched.needs.length === 0) return plan;

    const batches = new Map<string, Need[]>();
    for (const need of fetched.needs)
      addTo(batches, JSON.stringify([routeTo(need.parent), need.property, need.only?.properties]), need);
    for (const needs of batches.values()) {
      const [{ property, only }] = needs as [Need];
      // Several fields may write one relation, and each asks for it.
      const parents = [...new Map(needs.map(({ parent }) => [parent.entity, parent])).values()];
      const keys = only && { ...only, values: needs.flatMap((need) => need.only?.values ?? []) };
      const found = await job.options.adapter?.fetch?.(parents, property, keys);
      const children = new Map(parents.map(({ entity }, index) => [entity, found?.[index]]));
      for (const need of needs) fetched.meet(need, children.get(need.parent.entity) ?? []);
    }
  }
}

/** Entities that are reached the same way are in one table. */
function routeTo({ type, parent, property }: Place): string {
  return parent ? `${routeTo(parent)}.${property} ${type}` : type;
}
