import { suggest } from '../../model/suggest.js';
import type { Context, DraftInput } from './draft-input.js';
import { fitDefaults } from './fit-defaults.js';
import { markLossy } from './prune.js';

/** Points each `use` at its declared input. They may form cycles, so this waits until all exist. */
export function resolveUses(drafts: readonly DraftInput[], context: Context): void {
  const { declared, problems, types } = context;
  const roots = new Map(drafts.filter(({ request }) => request.isRoot).map((root) => [root.name, root]));
  let isAnyUsed = false;
  for (const draft of drafts) {
    for (const field of draft.fields) {
      if (!field.use) continue;
      isAnyUsed = true;
      const { value, node } = field.use;
      const owner = draft.request.spec.name;
      const expected = field.source?.type ?? field.rule?.config?.of.value;
      field.child = roots.get(value);
      if (field.child && expected !== value && field.child.source.name !== expected) {
        const message = `${owner} uses ${value} for ${expected}, but ${value} is derived from ${field.child.source.name}. Use an input derived from ${expected}.`;
        problems.add('INVALID_CONFIG', message, node);
      } else if (types.get(value)) {
        const message = `${owner} uses "${value}", which is hand-written, so its rules are unknown. Use an input declared with @patch, @pick, @omit, @partial or @required.`;
        problems.add('INVALID_CONFIG', message, node);
      } else if (!declared.has(value)) {
        const hint =
          suggest(value, declared) || ' Declare it with @patch, @pick, @omit, @partial or @required.';
        problems.add('UNKNOWN_TYPE', `${owner} uses the unknown input "${value}".${hint}`, node);
      }
    }
  }
  if (!isAnyUsed) return;
  markLossy(drafts, context);
  fitDefaults(drafts);
}
