import { addTo } from '../../model/add-to.js';
import type { Data } from '../../model/data.js';
import type { Item } from '../check/items.js';
import { isRemoval } from '../check/items.js';
import { ROOT, step, type Trail } from '../check/trail.js';
import { givenKey } from '../entity/keys.js';
import { given } from '../entity/properties.js';
import type { ChildField, Input, OpenMember } from '../prepare/input.js';
import { branchTrail, wrap } from './entity-reader.js';
import type { Merger } from './merger.js';
import { type Movable, movableIn, receives } from './movable.js';

/** One object of one input, in a field that can take part in a move. */
export interface Mention {
  /** Which input. */
  readonly turn: number;
  readonly parent: Mention | undefined;
  readonly field: ChildField;
  readonly member: OpenMember;
  /** Its fields, in a copy that may be edited. */
  readonly value: Data;
  readonly trail: Trail;
  /** Its type and key, if it is an item that has one. */
  readonly id: string | undefined;
  /** The same for one field of one entity, wherever the inputs have that entity. */
  readonly place: string;
  readonly removes: boolean;
  /** What the copy of the input has in its stead. */
  readonly sent: Data[];
  /** It brings its child to a list under REPLACE. */
  isArrival?: boolean;
  /** All the mentions of its entity, in turn. */
  readonly all: Mention[];
}

/** Where the inputs speak of entities that can move. */
export class Mentions {
  readonly byId = new Map<string, Mention[]>();
  /** By place: the inputs that give it whole, and so remove all but the children that they name. */
  private readonly wholes = new Map<string, { turn: number; ids: Set<unknown> }[]>();
  /** By input: the places from which it may remove children without naming them. */
  private readonly sweeps = new Map<number, Set<string>>();
  readonly movable: Movable;
  private readonly lists: { holder: Data; name: string; items: Mention[] }[] = [];
  private readonly copies: Data[];
  private readonly fates = new Map<readonly Mention[], boolean>();
  private unnamed = 0;

  constructor(
    private readonly merger: Merger,
    input: Input,
    drafts: readonly Data[],
  ) {
    this.movable = movableIn(input);
    this.copies = drafts.map((draft, turn) => {
      const item = merger.open(input, draft);
      const value = { ...item.value };
      this.readFields(item.member, value, turn, undefined, '', branchTrail(item.member, ROOT));
      return wrap(item.member, value);
    });
    for (const mentions of this.byId.values()) {
      const staying = new Set(mentions.filter(({ removes }) => !removes).map(({ turn }) => turn));
      for (const { removes, turn, member, id } of mentions)
        if (
          removes &&
          !staying.has(turn) &&
          member.input.fields.some((each) => this.movable.fields.has(each))
        )
          this.sweep(turn, id as string);
    }
  }

  /** The inputs, with each mention replaced by its `sent`. */
  rewritten(): Data[] {
    for (const { holder, name, items } of this.lists)
      holder[name] = items.flatMap(({ field, sent, trail, isArrival }) => {
        if (!isArrival) return sent;
        // A list under REPLACE has each child once.
        const item = this.merger.objects(field.input, sent, trail);
        this.merger.arrivals.add(item);
        return item;
      });
    return this.copies;
  }

  /** Whether an entity is gone after the last input, be it along with one above it. */
  isGone({ all }: Mention): boolean {
    const known = this.fates.get(all);
    if (known !== undefined) return known;
    // Inputs that cannot be applied may put an entity below itself.
    this.fates.set(all, false);
    const { turn } = all.at(-1) as Mention;
    const last = all.findLast((each) => each.turn === turn && !each.removes);
    const isGone = !last || this.isLeftOut(last) || (!!last.parent && this.isGone(last.parent));
    this.fates.set(all, isGone);
    return isGone;
  }

  /** Whether a mention may bring its child from a list that an input empties without naming it. */
  mayReceive({ field, member, place }: Mention, turn: number): boolean {
    const places = this.sweeps.get(turn);
    return receives(field, member) && !!places && places.size > (places.has(place) ? 1 : 0);
  }

  get sweepingTurns(): Iterable<number> {
    return this.sweeps.keys();
  }

  /** Whether a later input leaves it out of a list that it gives whole. */
  isLeftOut({ place, turn, id }: Mention): boolean {
    return !!this.wholes.get(place)?.some((whole) => whole.turn > turn && !whole.ids.has(id));
  }

  private sweep(turn: number, place: string): void {
    this.sweeps.set(turn, (this.sweeps.get(turn) ?? new Set<string>()).add(place));
  }

  private readFields(
    { input }: OpenMember,
    holder: Data,
    turn: number,
    parent: Mention | undefined,
    owner: string,
    outer: Trail,
  ): void {
    for (const field of input.fields) {
      const value = given(holder, field);
      if (field.kind !== 'child' || value === undefined || !this.movable.fields.has(field)) continue;
      const trail = step(outer, field.name);
      const site = { turn, parent, field, place: `${owner}/${field.source}` };
      const isList = field.list.length > 0;
      const objects = [value].flat(field.list.length).filter((object) => object != null);
      const items = objects.map((object, index) =>
        this.read(site, this.merger.open(field.input, object), isList ? step(trail, index) : trail),
      );
      const isKeyed = isList && field.input.holdsEntities;
      if (value === null || field.replace || (isList && !isKeyed)) {
        addTo(this.wholes, site.place, { turn, ids: new Set(items.flatMap(({ id }) => id ?? [])) });
        this.sweep(turn, site.place);
      }
      if (isKeyed && value !== null) this.lists.push({ holder, name: field.name, items });
      else if (items[0] && !isList) holder[field.name] = items[0].sent[0];
    }
  }

  private read(
    site: Pick<Mention, 'turn' | 'parent' | 'field' | 'place'>,
    item: Item,
    trail: Trail,
  ): Mention {
    const { member } = item;
    const { input, type, isEntity } = member;
    const value = { ...item.value };
    const isItem = site.field.list.length > 0;
    const key = isEntity && isItem && givenKey(this.merger, input, value, ROOT);
    const id = typeof key === 'string' ? `${type} ${key}` : undefined;
    const removes = isRemoval(input, value);

    // A key is only known to be unique beyond its list if its type can move.
    const name =
      id && this.movable.types.has(type) ? id : `${site.place} ${id ?? (isItem ? this.unnamed++ : '')}`;
    const all = this.byId.get(name) ?? [];
    const mention = { ...site, member, value, trail, id, removes, sent: [wrap(member, value)], all };
    all.push(mention);
    if (id) this.byId.set(name, all);
    if (!removes) this.readFields(member, value, site.turn, mention, name, branchTrail(member, trail));
    return mention;
  }
}
