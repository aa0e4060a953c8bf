import { print } from 'graphql';
import {
  type DraftField,
  type DraftInput,
  type FieldRule,
  holdsEntities,
  listOp,
  ownRule,
  type Reason,
} from '../derive/draft/draft-input.js';
import { positionProperty } from '../derive/draft/position.js';
import { explainReason } from '../derive/draft/reasons.js';
import { typeOf } from '../derive/emit/to-definition.js';
import { isConnection } from '../derive/source/connections.js';
import { isAbstract } from '../derive/source/source-type.js';
import type { TypeIndex } from '../derive/source/type-index.js';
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
  /** The source field, where `@writes` names one. */
  readonly writes?: string;
  /** The field that a link finds entities by, in place of their key. */
  readonly by?: string;
  /** The source field is a connection, written as the list of its nodes. */
  readonly connection?: true;
  /** The children's property that stores the order of the list. */
  readonly position?: string;
  /** A connection is derived like any other object, and a client can write these fields of it. */
  readonly writablePaging?: readonly string[];
  /** What is below it; or the path at which that is shown, if it is reached more than once. */
  input?: Explanation;
  sameAs?: string;
}

type Ability =
  | 'write'
  | 'merge'
  | 'replace'
  | 'create'
  | 'update'
  | 'upsert'
  | 'remove'
  | 'move'
  | 'add'
  | 'link'
  | 'unlink';

interface Pending {
  readonly draft: DraftInput;
  readonly explanation: Explanation;
  readonly path: readonly string[];
  /** The rule that it is held by, and whether in a list. */
  readonly rule: FieldRule | undefined;
  readonly inList: boolean;
}

/** Explains a draft. Each type is drawn once, where it is nearest, and no deeper than clients may go. */
export function explainDraft(root: DraftInput, maxDepth: number, types: TypeIndex): Explanation {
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
      const entry = { ...explainField(field, rule, inList, holder.rule), ...explainSource(field, types) };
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

/** What the field's name and type do not tell about the source field behind it. */
function explainSource(field: DraftField, types: TypeIndex): Partial<FieldExplanation> {
  const { source, child, writes, linkBy, rule } = field;
  const position = rule?.config?.position;
  const paging = writablePaging(field, types);
  return {
    ...(writes && { writes: source?.name }),
    ...(linkBy && { by: linkBy.name }),
    ...(source?.isNodes && { connection: true }),
    ...(child && position && { position: positionProperty(position, child.source, types) }),
    ...(paging.length > 0 && { writablePaging: paging }),
  };
}

/** A connection's fields other than its items are worked out for each query, so writing them is a mistake. */
function writablePaging({ source, child, kind, unwritten }: DraftField, types: TypeIndex): string[] {
  const type = child?.source ?? source?.target;
  if (unwritten || kind === 'link' || !isConnection(type, types)) return [];
  // Without a child, the body has it written whole.
  const written = child
    ? child.fields.flatMap((each) => (each.unwritten || identifies(each.kind) ? [] : (each.source ?? [])))
    : types.listOf(type);
  return written.map(({ name }) => name).filter((name) => name !== 'edges' && name !== 'nodes');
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
  const op = listOp(field);
  if (kind === 'link') {
    const can: Ability[] = [op === 'REMOVE' ? 'unlink' : op ? 'add' : 'link'];
    const made = field.writes?.createMissing?.value ? field.linkBy : undefined;
    if (made) can.push('create');
    const choosesId = made && (made.type === 'ID' || made.property === field.linkKey?.property);
    return { ...head, role: kind, can, linksTo: source?.type, ...(choosesId && { writableId: true }) };
  }
  if (op) return { ...head, role: 'scalar', can: [op === 'ADD' ? 'add' : 'remove'], ...(op === 'ADD' && id) };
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
