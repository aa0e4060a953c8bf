import { type Data, entryOf } from '../model/data.js';
import { define } from '../runtime/entity/properties.js';

/** Dotted paths as nested objects with `true` for leaves. `wrap` shapes a level that has others below it. */
export function relationTree(paths: readonly string[], wrap: (below: Data) => unknown): Data {
  const groups: Record<string, string[]> = {};
  for (const path of paths) {
    const [first = '', ...rest] = path.split('.');
    define(groups, first, [...(entryOf(groups, first) ?? []), ...(rest.length > 0 ? [rest.join('.')] : [])]);
  }
  return Object.fromEntries(
    Object.entries(groups).map(([name, below]) => [
      name,
      below.length > 0 ? wrap(relationTree(below, wrap)) : true,
    ]),
  );
}
