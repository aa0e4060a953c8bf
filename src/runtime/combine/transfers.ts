import { addTo } from '../../model/add-to.js';
import { type Data, isData } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { ROOT } from '../check/trail.js';
import { findMember } from '../entity/members.js';
import { type ChildField, type Input, isOpen, type OpenMember } from '../prepare/input.js';
import type { Pair } from './comparison.js';
import { EntityReader } from './entity-reader.js';
import { receives } from './movable.js';

/** An object, and the field that holds it. */
export interface Held {
  readonly field: ChildField;
  readonly member: OpenMember;
  readonly object: Data;
  readonly id: string | undefined;
}

/** The entities that leave one place of a graph, and those that turn up in another. */
export class Transfers extends EntityReader {
  private readonly origins = new Map<string | undefined, Held>();
  private readonly received = new Set<string | undefined>();
  private readonly met = new Set<string | undefined>();

  constructor(root: Pair, limits: Limits, options: PatchOptions) {
    super(limits, options);
    const { lost, gained } = this.compare(root);
    // What is below a child comes and goes with it.
    for (const held of this.withDescendants(lost))
      if (held.id !== undefined && !this.origins.has(held.id)) this.origins.set(held.id, held);
    for (const { field, member, id } of this.withDescendants(gained))
      if (id !== undefined && receives(field, member)) this.received.add(id);
  }

  originOf(member: OpenMember, after: Data): Held | undefined {
    return this.origins.get(this.idOf(member, after));
  }

  isReceived(member: OpenMember, before: Data): boolean {
    return this.received.has(this.idOf(member, before));
  }

  private compare(root: Pair): { lost: Held[]; gained: Held[] } {
    const [lost, gained]: [Held[], Held[]] = [[], []];
    const pairs = [root];
    const isNew = this.firstVisits();
    for (const { member, before, after } of pairs) {
      for (const field of fieldsOf(member.input)) {
        const [old, next] = [this.childrenOf(before, field), this.childrenOf(after, field)];
        if (!old || !next) continue;
        const nameOf = ({ id, member }: Held, index: number): string =>
          field.list.length > 0 && id !== undefined ? id : `${member.type} ${index}`;
        const unmatched = new Map(old.map((child, index) => [nameOf(child, index), child]));
        for (const [index, child] of next.entries()) {
          const match = unmatched.get(nameOf(child, index));
          if (!match) gained.push(child);
          else if (match.object !== child.object && isNew(match))
            pairs.push({ member: child.member, before: match.object, after: child.object });
          unmatched.delete(nameOf(child, index));
        }
        for (const child of unmatched.values()) lost.push(child);
      }
    }
    return { lost, gained };
  }

  private withDescendants(all: Held[]): Held[] {
    const isNew = this.firstVisits();
    for (const held of all) {
      if (!isNew(held)) continue;
      for (const field of fieldsOf(held.member.input))
        for (const child of this.childrenOf(held.object, field) ?? []) all.push(child);
    }
    return all;
  }

  /** Says of each object, once for each input, that it is new. */
  private firstVisits(): (held: Held) => boolean {
    const seen = new Map<Data, Input[]>();
    this.met.clear();
    return ({ object, member: { input }, id }) => {
      if (fieldsOf(input).length === 0 || seen.get(object)?.includes(input)) return false;
      addTo(seen, object, input);
      // Children that a getter builds anew hide a cycle, so only a limit can end the walk.
      if (this.met.has(id)) this.count(1, ROOT);
      this.met.add(id);
      return true;
    };
  }

  private childrenOf(holder: Data, field: ChildField): Held[] | undefined {
    const value = this.read(holder, field);
    if (value === undefined) return undefined;
    return [value].flat(field.list.length).flatMap((object) => {
      const member = isData(object) && findMember(field.input, object, this.options);
      return member && isOpen(member) ? { field, member, object, id: this.idOf(member, object) } : [];
    });
  }

  private idOf(member: OpenMember, object: Data): string | undefined {
    // One type may be a branch in one list, and stand alone in another.
    const key = this.keyOf({ ...member, branch: undefined }, object);
    return key && `${member.type}${key}`;
  }
}

function fieldsOf({ fields }: Input): ChildField[] {
  return fields.filter(
    (field): field is ChildField => field.kind === 'child' && field.isWritten && field.input.reachesEntities,
  );
}
