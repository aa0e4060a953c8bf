import { addTo } from '../../model/add-to.js';
import type { DraftInput } from './draft-input.js';

/**
 * The drafts that pass `test`, and all that lead to one of them. Cycles make this a fixed point,
 * found by walking up from each hit.
 */
export function leadingTo(
  drafts: readonly DraftInput[],
  test: (draft: DraftInput) => boolean,
): Set<DraftInput> {
  const parents = new Map<DraftInput, DraftInput[]>();
  for (const draft of drafts) {
    for (const { child } of draft.fields) {
      if (child) addTo(parents, child, draft);
    }
  }
  const found = new Set(drafts.filter(test));
  // A child from an earlier round is not among `drafts`, and still counts.
  for (const child of parents.keys()) if (child.isBuilt && test(child)) found.add(child);
  for (const draft of found) for (const parent of parents.get(draft) ?? []) found.add(parent);
  return found;
}
