import type { Context } from '../draft/draft-input.js';
import { kindOf } from '../source/type-index.js';

/** Reports a name that stands for types of two kinds. Their fields would be taken for one type's. */
export function checkKinds({ types, problems }: Context): void {
  for (const { name, kind, nodes } of types.byName.values()) {
    const other = nodes.find((node) => kindOf(node) !== kind);
    if (!other) continue;
    const message = `${name} is defined as two kinds of type: ${kind} and ${kindOf(other)}. Rename one.`;
    problems.add('NAME_COLLISION', message, other.name);
  }
}
