import { isAbstract } from '../source/source-type.js';
import { isStored, type TypeIndex } from '../source/type-index.js';
import {
  type Context,
  type DraftField,
  type DraftInput,
  holdsEntities,
  type LeftOut,
  listOp,
  type Reason,
} from './draft-input.js';
import { leadingTo } from './leading-to.js';

/** Leaves out fields that lead to nothing writable, and lists that could not be replaced without loss. */
export function prune(drafts: readonly DraftInput[], context: Context): void {
  const parents = drafts.filter((draft) => draft.fields.some((field) => field.child));
  dropEmpty(drafts, parents);
  markLossy(drafts, context);
  let dropped = false;
  for (const draft of parents) {
    dropped = drop(draft, 'lossy', (field) => wouldErase(draft, field)) || dropped;
  }
  if (dropped) dropEmpty(drafts, parents);
  for (const draft of leadingTo(drafts, (each) => each.isTouched || each.fields.some(usesByConfig))) {
    draft.isTouched = true;
  }
  for (const draft of drafts) draft.isBuilt = true;
}

export function markLossy(drafts: readonly DraftInput[], context: Context): void {
  for (const draft of leadingTo(drafts, (each) => each.isLossy || lacksStoredField(each, context))) {
    draft.isLossy = true;
  }
}

/** Whether replacing this list would erase stored fields that the client cannot send back. */
export function wouldErase({ request }: DraftInput, { source, child, rule, unwritten }: DraftField): boolean {
  if (request.nesting === 'whole' || !source?.listDepth || !child?.isLossy || unwritten) return false;
  return !rule?.replace && !holdsEntities(child);
}

function usesByConfig(field: DraftField): boolean {
  return field.use !== undefined && field.rule?.config !== undefined;
}

function lacksStoredField(draft: DraftInput, { types }: Context): boolean {
  if (isAbstract(draft.source)) return draft.leftOut.length > 0;
  return draft.leftOut.some((field) => isMissed(field, draft, types));
}

/** Whether a field that is left out leaves a stored property unwritten. An alias is counted as its original. */
export function isMissed({ source, reason }: LeftOut, draft: DraftInput, types: TypeIndex): boolean {
  if (reason === 'discriminator' || reason === 'alias' || reason === 'position') return false;
  if (!source || !isStored(source, types)) return false;
  return (
    !draft.hasWrites || !draft.fields.some((field) => field.source?.name === source.name && !listOp(field))
  );
}

function dropEmpty(drafts: readonly DraftInput[], parents: readonly DraftInput[]): void {
  const filled = leadingTo(drafts, ({ fields, isBuilt }) =>
    fields.some((field) => isBuilt || (!field.child && field.kind !== 'remove')),
  );
  for (const draft of parents) drop(draft, 'empty', ({ child }) => child !== undefined && !filled.has(child));
  for (const draft of drafts) if (!filled.has(draft)) draft.fields = [];
}

function drop(draft: DraftInput, reason: Reason, test: (field: DraftField) => boolean): boolean {
  if (!draft.fields.some(test)) return false;
  const dropped = draft.fields.filter(test);
  for (const { name, source, picked, child, body, writes } of dropped) {
    // A body field that stands in for it asks for it as plainly as a pick does.
    const asked = picked ?? (body && { value: name, node: body.name });
    draft.leftOut.push({ name, source, reason, picked: asked, child, writes });
  }
  draft.fields = draft.fields.filter((field) => !dropped.includes(field));
  return true;
}
