import type { DraftInput } from '../draft/draft-input.js';
import type { InputNames } from '../draft/input-names.js';
import type { EarlierInputs } from '../source/earlier-pass.js';

/**
 * Gives each draft its entry in the model, and returns one draft per entry. Drafts that share a
 * name may still differ in their rules, and then each keeps its own.
 */
export function assignIds(names: InputNames, earlier: EarlierInputs): DraftInput[] {
  const taken = new Set(Object.keys(earlier.model?.inputs ?? {}));
  const numbered = (name: string, from: number): string => {
    let number = from;
    while (taken.has(`${name}#${number}`)) number++;
    taken.add(`${name}#${number}`);
    return `${name}#${number}`;
  };
  const entries: DraftInput[] = [];
  for (const [name, drafts] of names.drafts) {
    const isNameFree = !earlier.definitions.has(name) || earlier.redeclared.has(name);
    const start = entries.length;
    for (const draft of drafts) {
      const count = entries.length - start;
      const twin = count > 0 ? twinOf(draft, entries.slice(start)) : undefined;
      draft.id = twin?.id ?? (count === 0 && isNameFree ? name : numbered(name, Math.max(2, count + 1)));
      if (!twin) entries.push(draft);
    }
  }
  // A hand-written input gets no Patch of its own, so its entry never has the bare name.
  const unchanged = new Map<string, string>();
  for (const draft of names.reused) {
    const { name, request } = draft;
    draft.id = (!request.handWritten && unchanged.get(name)) || numbered(name, 1);
    if (!request.handWritten) unchanged.set(name, draft.id);
  }
  return [...entries, ...names.reused];
}

function twinOf(draft: DraftInput, others: readonly DraftInput[]): DraftInput | undefined {
  return others.find((other) => isStandard(other) && isStandard(draft) && other.source === draft.source);
}

function isStandard(draft: DraftInput): boolean {
  return !draft.isTouched && !draft.request.isRoot;
}
