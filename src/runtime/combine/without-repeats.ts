import { addTo } from '../../model/add-to.js';
import { equal } from '../entity/equal.js';
import { Fingerprints } from '../entity/fingerprints.js';

/** The items without later repeats. Repeats are equal by content, or have the same `keyOf`. */
export function withoutRepeats(items: readonly unknown[], keyOf?: (item: unknown) => unknown): unknown[] {
  const fingerprints = new Fingerprints();
  const seen = new Map<unknown, unknown[]>();
  return items.filter((item) => {
    const key = keyOf ? keyOf(item) : (fingerprints.of(item, 0) ?? item);
    if (seen.get(key)?.some((other) => keyOf || equal(other, item))) return false;
    addTo(seen, key, item);
    return true;
  });
}
