import { isPlainData } from '../../model/data.js';
import { equal } from '../entity/equal.js';

/** The items without later repeats. Repeats are equal by content, or have the same `keyOf`. */
export function withoutRepeats(items: readonly unknown[], keyOf?: (item: unknown) => unknown): unknown[] {
  const seen = new Map<unknown, unknown[]>();
  return items.filter((item) => {
    const key = keyOf ? keyOf(item) : fingerprint(item, 4);
    const alike = seen.get(key) ?? [];
    if (alike.some((other) => keyOf || equal(other, item))) return false;
    alike.push(item);
    seen.set(key, alike);
    return true;
  });
}

/** Equal values have the same fingerprint, so that few need comparing. */
function fingerprint(value: unknown, depth: number): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Date) return String(value.getTime());
  if (depth === 0) return '';
  if (Array.isArray(value)) return value.map((item) => fingerprint(item, depth - 1)).join();
  if (!isPlainData(value)) return '';
  return Object.keys(value)
    .sort()
    .map((key) => `${key}:${fingerprint(value[key], depth - 1)}`)
    .join();
}
