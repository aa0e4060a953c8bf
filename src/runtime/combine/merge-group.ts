import type { Data } from '../../model/data.js';
import { step, type Trail } from '../check/trail.js';
import { given } from '../entity/properties.js';
import type { Field, Input } from '../prepare/input.js';
import { fitsInto, mayBeNull, nameAlike } from './groups.js';
import { ItemSet } from './item-set.js';
import type { Merger } from './merger.js';

interface Sent<T = unknown> {
  readonly field: Field;
  readonly value: T;
}

/** What one input sends through the fields of a source. */
interface Turn {
  readonly set: Sent | undefined;
  readonly removes: readonly Sent<unknown[]>[];
  readonly adds: readonly Sent<unknown[]>[];
}

/** The fields that do to one source field what `objects` do in turn. */
export function mergeGroup(
  merger: Merger,
  input: Input,
  group: readonly Field[],
  objects: readonly Data[],
  trail: Trail,
): Data {
  const all = objects.map((object) =>
    group.map((field) => ({ field, value: given(object, field) })).filter(({ value }) => value !== undefined),
  );
  const turns = all.map(toTurn).filter(({ set, removes, adds }) => set || removes.length + adds.length > 0);
  const merged: Data = {};
  // A field that is required stays, though nothing may be left in it.
  for (const { field, value } of all.flat())
    if (field.op !== 'SET' && (field.required || turns.length < 2)) merged[field.name] = value && [];
  const sent =
    turns.length < 2
      ? turns.flatMap(({ set, removes, adds }) => [set ?? [], removes, adds].flat())
      : new Outcome(merger, group, mayBeNull(input, group), trail).of(turns);
  for (const { field, value } of sent) merged[field.name] = value;
  return merged;
}

function toTurn(sent: readonly Sent[]): Turn {
  const lists = (op: Field['op']): Sent<unknown[]>[] =>
    sent.filter((each): each is Sent<unknown[]> => each.field.op === op && each.value !== null);
  return { set: sent.find(({ field }) => field.op === 'SET'), removes: lists('REMOVE'), adds: lists('ADD') };
}

/** A SET, then removals, then additions: all that one input can say. */
class Outcome {
  /** The SETs that still count. */
  private sets: Sent[] = [];
  private readonly removed = new Map<Field, ItemSet>();
  private added: Sent<unknown[]>[] = [];

  constructor(
    private readonly merger: Merger,
    private readonly group: readonly Field[],
    private readonly isNullable: boolean,
    private readonly trail: Trail,
  ) {}

  of(turns: readonly Turn[]): Sent[] {
    const last = turns.findLastIndex(({ set }) => set);
    const { overwrite, lists = 'replace' } = this.merger.options;
    const isOwned = this.group.some(({ kind }) => kind === 'child');
    for (const [index, { set, removes, adds }] of turns.entries()) {
      if (set) this.set(set);
      // A later SET undoes them, whether or not one input could say them.
      if (index < last && overwrite !== false && lists === 'replace' && !isOwned) continue;
      for (const each of removes) this.remove(each);
      for (const each of adds) this.add(each, removes);
      for (const { field, value } of removes) for (const item of value) this.removedBy(field).add(item);
    }
    const removals = Array.from(this.removed, ([field, { items }]) => ({ field, value: items }));
    return [...this.joinedSets(), ...removals, ...this.additions()];
  }

  private set(next: Sent): void {
    const { field, value } = next;
    const { lists = 'replace' } = this.merger.options;
    const joins = lists !== 'replace' && Array.isArray(value);
    const isPending = this.removed.size + this.added.length > 0;
    const previous = this.sets.at(-1);
    if (field.kind === 'child' && isPending) this.conflict(field, UNRELATED);
    else if (joins && isPending) {
      if (previous || !this.added.every((each) => fitsInto(each.field, field)))
        this.conflict(field, UNRELATED);
      this.sets = [{ field, value: this.added.flatMap((each) => each.value) }];
    } else if (isPending && !this.agreesWith(next)) this.merger.overwrite(this.at(field));
    if (previous && !nameAlike(previous.field, field)) {
      if (joins || field.kind === 'child' || previous.field.kind === 'child') this.conflict(field, UNRELATED);
      else this.merger.overwrite(this.at(field));
      this.sets = [];
    } else if (joins && previous && !fitsInto(previous.field, field)) this.conflict(field, UNRELATED);
    this.sets.push(next);
    this.removed.clear();
    this.added = [];
  }

  /** Whether a SET has all that was added, and nothing that was removed. */
  private agreesWith({ field, value }: Sent): boolean {
    const items = new ItemSet(field, (value as unknown[] | null) ?? []);
    return (
      this.added.every(
        (each) => nameAlike(each.field, field) && each.value.every((item) => items.has(item)),
      ) &&
      [...this.removed].every(
        ([other, each]) => nameAlike(other, field) && !each.items.some((item) => items.has(item)),
      )
    );
  }

  private remove({ field, value }: Sent<unknown[]>): void {
    if (value.length === 0) return;
    const items = new ItemSet(field, value);
    const without = (sent: Sent<unknown[]>): Sent<unknown[]> => {
      const rest = sent.value.filter((item) => !items.has(item));
      if (rest.length < sent.value.length) this.merger.overwrite(this.at(field));
      return { field: sent.field, value: rest };
    };
    if (this.added.some((each) => each.value.length > 0 && !nameAlike(each.field, field)))
      this.conflict(field, UNRELATED);
    this.added = this.added.map(without);
    const [set] = this.joinedSets();
    if (set && Array.isArray(set.value) && nameAlike(set.field, field))
      this.sets = [without(set as Sent<unknown[]>)];
  }

  private add({ field, value }: Sent<unknown[]>, alongside: readonly Sent[]): void {
    if (value.length === 0) return;
    for (const [other, items] of this.removed) {
      if (!nameAlike(other, field)) this.conflict(field, UNRELATED);
      else if (value.some((item) => items.has(item)))
        this.conflict(field, 'One input cannot remove an item and add it again, which puts it last.');
    }
    const [set] = this.joinedSets();
    const isPending =
      this.removed.size + this.added.length > 0 || alongside.some((each) => this.isLeftOver(each.field));
    if (!set || isPending || !fitsInto(field, set.field)) {
      this.added.push({ field, value });
      return;
    }
    const list = (set.value as unknown[] | null) ?? [];
    const items = new ItemSet(field, list);
    this.sets = [{ field: set.field, value: [...list, ...value.filter((item) => items.add(item))] }];
  }

  /** Whether a removal is still to be sent, as no SET has taken it in. */
  private isLeftOver(field: Field): boolean {
    const set = this.sets.at(-1);
    return !set || !nameAlike(set.field, field);
  }

  private removedBy(field: Field): ItemSet {
    const items = this.removed.get(field) ?? new ItemSet(field);
    if (this.isLeftOver(field)) this.removed.set(field, items);
    return items;
  }

  private joinedSets(): Sent[] {
    const field = this.sets.at(-1)?.field;
    const values = this.sets.map(({ value }) => value);
    if (field && values.length > 1)
      this.sets = [{ field, value: this.merger.field(field, values, this.at(field)) }];
    return this.sets;
  }

  /** One input adds in the order in which its fields are declared. */
  private additions(): Sent[] {
    const adders = this.group.filter(({ op }) => op === 'ADD');
    const byField = new Map<Field, ItemSet>();
    let open = adders;
    for (const { field, value } of this.added) {
      const earlier = [...byField].filter(([other]) => nameAlike(other, field));
      const fresh = value.filter((item) => !earlier.some(([, items]) => items.has(item)));
      if (fresh.length === 0) continue;
      const target = open.includes(field) ? field : open.find((each) => fitsInto(field, each));
      if (!target) {
        this.conflict(field, 'One input would add these items in another order.');
        break;
      }
      open = open.slice(open.indexOf(target));
      const items = byField.get(target) ?? new ItemSet(target);
      for (const item of fresh) items.add(item);
      byField.set(target, items);
    }
    const [emptied] = byField.size === 0 && !this.sets[0]?.value ? this.added : [];
    if (emptied && this.isNullable)
      this.conflict(
        emptied.field,
        'Adding an item and removing it turns null into an empty list, which one input cannot say.',
      );
    return Array.from(byField, ([field, { items }]) => ({ field, value: items }));
  }

  private conflict(field: Field, reason: string): void {
    this.merger.conflict(this.at(field), `${reason} Apply them in turn.`);
  }

  private at({ name }: Field): Trail {
    return step(this.trail, name);
  }
}

const UNRELATED = 'The inputs name these items in different ways, so there is no telling which are the same.';
