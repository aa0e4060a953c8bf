import { print } from 'graphql';
import {
  type DraftField,
  type DraftInput,
  type FieldRule,
  holdsEntities,
  ownRule,
  type Reason,
} from '../derive/draft/draft-input.js';
import { explainReason } from '../derive/draft/reasons.js';
import { typeOf } from '../derive/emit/to-definition.js';
import { isAbstract } from '../derive/source/source-type.js';
import { namedType, withNullability } from '../derive/source/type-nodes.js';
import { identifies } from '../model/model.js';

/** What a client can do with one input. This is also the format of `explain --json`. */
export interface Explanation {
  readonly name: string;
  readonly source: string;
  readonly fields: FieldExplanation[];
  readonly leftOut: readonly { readonly name: string; readonly reason: Reason; readonly message: string }[];
}

export interface FieldExplanation {
  readonly name: string;
  readonly type: string;
  readonly role:
    | 'scalar'
    | 'json'
    | 'value'
    | 'entity'
    | 'union'
    | 'link'
    | 'key'
    | 'version'
    | 'remove'
    | 'unwritten';
  readonly can: readonly Ability[];
  /** The client chooses an ID that nothing checks. */
  readonly writableId?: true;
  readonly linksTo?: string;
  /** What is below it; or the path at which that is shown, if it is reached more than once. */
  input?: Explanation;
  sameAs?: string;
}

type Ability = 'write' | 'merge' | 'replace' | 'create' | 'update' | 'upsert' | 'remove' | 'link';

interface Pending {
  readonly draft: DraftInput;
  readonly explanation: Explanation;
  readonly path: readonly string[];
  /** The rule that it is held by, and whether in a list. */
  readonly rule: FieldRule | undefined;
  readonly inList: boolean;
}

/** Explains a draft. Each type is drawn once, where it is nearest, and no deeper than clients may go. */
export function explainDraft(root: DraftInput, maxDepth: number): Explanation {
  const explanation = start(root);
  const pending: Pending[] = [
    { draft: root, explanation, path: [root.name], rule: undefined, inList: false },
  ];
  const shown = new Map<DraftInput, Map<string, string>>([
    [root, new Map([[variant(root, undefined, false), root.name]])],
  ]);

  for (const holder of pending) {
    const isUnion = isAbstract(holder.draft.source);
    for (const field of holder.draft.fields) {
      const rule = isUnion ? holder.rule && (ownRule(field) ?? holder.rule) : field.rule;
      const inList = isUnion ? holder.inList : Boolean(field.source?.listDepth);
      const entry = explainField(field, rule, inList, holder.rule);
      holder.explanation.fields.push(entry);
      const { child } = field;
      if (!child || entry.role === 'unwritten' || holder.path.length >= maxDepth) continue;
      const path = [...holder.path, field.name];
      const places = shown.get(child) ?? new Map<string, string>();
      shown.set(child, places);
      const id = variant(child, rule, inList);
      const place = places.get(id);
      if (place !== undefined) entry.sameAs = place;
      else {
        places.set(id, path.join('.'));
        entry.input = start(child);
        pending.push({ draft: child, explanation: entry.input, path, rule, inList });
      }
    }
  }
  return explanation;
}

/** One draft reads differently where its holder's rule shows in its own fields. */
function variant({ source }: DraftInput, rule: FieldRule | undefined, inList: boolean): string {
  return isAbstract(source)
    ? `${rule?.allow} ${rule?.replace} ${inList}`
    : `${Boolean(rule?.allow.includes('UPSERT'))}`;
}

function start({ name, source, leftOut }: DraftInput): Explanation {
  const reasons = leftOut.map((field) => ({
    name: field.name,
    reason: field.reason,
    message: explainReason(field),
  }));
  return { name, source: source.name, fields: [], leftOut: reasons };
}

function explainField(
  field: DraftField,
  rule: FieldRule | undefined,
  inList: boolean,
  holderRule: FieldRule | undefined,
): FieldExplanation {
  const { name, kind, child, source } = field;
  const node = withNullability(typeOf(field), field.required && !field.optionalForRemove);
  const head = { name, type: print(node) };
  const id = (namedType(node) === 'ID' || source?.type === 'ID') && { writableId: true as const };
  if (kind === 'key' && holderRule?.allow.includes('UPSERT'))
    return { ...head, role: kind, can: ['upsert'], ...id };
  if (identifies(kind) || kind === 'remove') return { ...head, role: kind, can: [] };
  if (field.unwritten) return { ...head, role: 'unwritten', can: [] };
  if (kind === 'link') return { ...head, role: kind, can: ['link'], linksTo: source?.type };
  if (kind === 'json') return { ...head, role: kind, can: ['merge'] };
  if (!child) return { ...head, role: 'scalar', can: ['write'], ...id };
  if (isAbstract(child.source))
    return {
      ...head,
      role: 'union',
      can: inList && (rule?.replace || !holdsEntities(child)) ? ['replace'] : [],
    };
  if (!holdsEntities(child))
    return { ...head, role: 'value', can: [inList || rule?.replace ? 'replace' : 'merge'] };
  const allowed = rule?.allow.map((operation) => operation.toLowerCase() as Ability) ?? ['update'];
  return { ...head, role: 'entity', can: inList && rule?.replace ? [...allowed, 'replace'] : allowed };
}
