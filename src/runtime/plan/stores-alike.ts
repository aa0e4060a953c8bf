import type { Plan } from './plan.js';
import type { Target } from './target.js';

/** Whether the adapter says that two differing scalars, at a property of a target or a path from it, are stored alike. */
export function storesAlike(
  plan: Plan,
  target: Target,
  path: string,
  before: unknown,
  after: unknown,
): boolean {
  const { adapter } = plan.options;
  if (!adapter || before == null || after === null) return false;
  if (!target.isRow)
    return storesAlike(plan, target.parent as Target, `${target.property}.${path}`, before, after);
  return adapter[path.includes('.') ? 'embedsAlike' : 'storesAlike']?.(target, path, before, after) === true;
}
