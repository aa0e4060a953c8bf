import { addTo } from '../../model/add-to.js';
import { type Data, isPlainData } from '../../model/data.js';
import { identifies, type Limits } from '../../model/model.js';
import type { MergeOptions } from '../api/patch.js';
import { type Item, isRemoval, memberKey, openItem } from '../check/items.js';
import { ROOT, step, type Trail } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { equal, equalScalars } from '../entity/equal.js';
import { keyText } from '../entity/key-text.js';
import { givenKey } from '../entity/keys.js';
import { define, given, sentAs } from '../entity/properties.js';
import type { ChildField, Field, Input } from '../prepare/input.js';
import { allows, isReplaced } from '../prepare/input.js';
import { branchTrail, wrap } from './entity-reader.js';
import { mergeGroup } from './merge-group.js';
import { withoutRepeats } from './without-repeats.js';

const AFTER_CLEARING = 'One input cannot both clear this and fill it afresh. Apply them in turn.';

/** Each method takes what all the inputs say about one place, so the work is linear in their size. */
export class Merger extends Walk {
  /** Items that a list under REPLACE gets from another, so that its earlier forms may lack them. */
  readonly arrivals = new Set<unknown>();

  constructor(
    limits: Limits,
    readonly options: MergeOptions,
  ) {
    super(limits, true);
  }

  objects(input: Input, values: readonly unknown[], trail: Trail): Data {
    const items = values.map((value) => this.open(input, value));
    const { member } = items.at(-1) as Item;
    if (items.some((item) => item.member !== member)) {
      this.conflict(
        trail,
        `One input cannot change which member of ${input.type} this is, and then change it again. Apply them in turn.`,
      );
      return {};
    }
    const fields = this.fields(
      member.input,
      items.map(({ value }) => value),
      branchTrail(member, trail),
    );
    return wrap(member, fields);
  }

  private fields(input: Input, objects: readonly Data[], trail: Trail): Data {
    const merged: Data = {};
    const { remove } = input;
    const removal = objects.findIndex((object) => isRemoval(input, object));
    if (removal !== -1 && objects.slice(removal).some((object) => !isRemoval(input, object))) {
      this.conflict(trail, `One input cannot both remove this ${input.type} and change it afterwards.`);
    }
    let losesEdits = false;
    const groups = new Set<readonly Field[]>();
    for (const field of input.fields) {
      const values = objects.map((object) => given(object, field)).filter((value) => value !== undefined);
      if (values.length === 0) continue;
      const at = step(trail, field.name);
      if (identifies(field.kind)) {
        const all = objects
          .map((object) => given(object, sentAs(object, field)))
          .filter((value) => value !== undefined);
        if (!field.group?.some(({ name }) => Object.hasOwn(merged, name)))
          merged[field.name] = this.identity(field, all, at);
      } else if (removal > 0 && field !== remove) losesEdits = true;
      else if (field.group) groups.add(field.group);
      else merged[field.name] = this.field(field, values, at);
    }
    for (const group of groups) Object.assign(merged, mergeGroup(this, input, group, objects, trail));
    if (losesEdits) this.overwrite(trail);
    if (input.isOneOf && Object.keys(merged).length > 1)
      this.conflict(
        trail,
        `${input.name} takes one field, and the inputs give different ones. Apply them in turn.`,
      );
    return merged;
  }

  /** The first version is the one that the stored entity must have. Keys must all agree. */
  private identity(field: Field, values: readonly unknown[], trail: Trail): unknown {
    const present = values.filter((value) => value !== null);
    const differs = present.some((value) => keyText(value) !== keyText(present[0]));
    if (differs && field.kind === 'key')
      this.conflict(trail, 'The inputs have different keys, so they are for different entities.');
    else if (differs) this.overwrite(trail);
    return present[0] ?? null;
  }

  field(field: Field, all: readonly unknown[], trail: Trail): unknown {
    if (field.kind === 'json') return this.json(all, trail);
    const isKeyed = field.kind === 'child' && field.input.holdsEntities && field.list.length > 0;
    const cleared = all.lastIndexOf(null);
    const values = all.slice(cleared + 1);
    if (cleared !== -1 && all.some((value) => value !== null)) this.overwrite(trail);
    if (values.length === 0) return null;
    if (field.list.length > 0 && !isKeyed) return this.unkeyed(field, values as unknown[][], trail);
    if (field.kind !== 'child') return this.last(values, trail, (a, b) => equalScalars(field, a, b));

    if (isKeyed && field.replace)
      return this.replaced(
        field,
        all.map((list) => (list as unknown[] | null) ?? []),
        trail,
      );
    const isWhole = (value: unknown): boolean => {
      const { member } = this.open(field.input, value);
      return isReplaced(field, member);
    };
    const start = isKeyed ? -1 : values.findLastIndex(isWhole);
    if (start === -1 && cleared !== -1 && this.options.overwrite !== false)
      this.conflict(trail, AFTER_CLEARING);
    if (isKeyed) return this.keyed(field, values as unknown[][], trail);
    if (start !== -1) this.last(values.slice(0, start + 1), trail, equal);
    return this.objects(field.input, values.slice(Math.max(start, 0)), trail);
  }

  private unkeyed(field: Field, lists: readonly unknown[][], trail: Trail): unknown {
    const { lists: mode = 'replace' } = this.options;
    const joined = mode === 'replace' ? this.last(lists, trail, equal) : lists.flat();
    const copy = (value: unknown, level: number): unknown => {
      if (value == null) return null;
      if (level < field.list.length) return (value as unknown[]).map((each) => copy(each, level + 1));
      return field.kind === 'child' ? this.objects(field.input, [value], trail) : value;
    };
    const items = copy(joined, 0) as unknown[];
    // A link twice would be refused.
    if (field.kind === 'link') return withoutRepeats(items, keyText);
    if (mode !== 'union') return items;
    return withoutRepeats(items, field.type === 'ID' && field.list.length === 1 ? keyText : undefined);
  }

  private keyed(field: ChildField, lists: readonly unknown[][], trail: Trail): Data[] {
    const groups = new Map<unknown, unknown[]>();
    for (const value of lists.flat()) {
      const key = this.keyOf(field, value) ?? Symbol();
      addTo(groups, key, value);
    }
    return Array.from(groups.values(), (group, index) => {
      const at = step(trail, index);
      const { member } = this.open(field.input, group[0]);
      // Whether there is anything left to remove depends on what is stored.
      if (
        allows(field, member, 'UPSERT') &&
        !this.removes(field, group[0]) &&
        this.removes(field, group.at(-1))
      )
        this.conflict(
          at,
          `One input cannot remove a ${member.type} that an earlier one may create. Apply them in turn.`,
        );
      return this.objects(field.input, group, at);
    });
  }

  removes({ input }: ChildField, value: unknown): boolean {
    const item = this.open(input, value);
    return isRemoval(item.member.input, item.value);
  }

  /** Under REPLACE the last list says which children there are. The earlier ones add their edits. */
  private replaced(field: ChildField, lists: readonly unknown[][], trail: Trail): Data[] {
    const keys = lists.map((list) => list.map((value) => this.keyOf(field, value) ?? value));
    this.last(keys, trail, equal);
    const edits = new Map<unknown, unknown[]>();
    for (const [at, list] of lists.entries()) {
      for (const [index, value] of list.entries()) {
        const key = keys[at]?.[index];
        if (typeof key === 'string') addTo(edits, key, value);
      }
    }
    return (lists.at(-1) as unknown[]).map((value, index) => {
      const group = edits.get(keys.at(-1)?.[index]);
      const isKept = group?.length === lists.length || group?.some((each) => this.arrivals.has(each));
      if (group && !isKept && this.options.overwrite !== false) {
        this.conflict(
          step(trail, index),
          'An earlier input leaves this item out, which removes it. Apply them in turn.',
        );
      }
      return this.objects(field.input, group ?? [value], step(trail, index));
    });
  }

  /** Joins RFC 7396 patches. */
  private json(values: readonly unknown[], trail: Trail): unknown {
    if (!values.every(isPlainData)) {
      const last = this.last(values, trail, equal);
      if (isPlainData(last) && this.options.overwrite !== false) this.conflict(trail, AFTER_CLEARING);
      return last;
    }
    const members = new Map<string, unknown[]>();
    for (const [key, value] of values.flatMap((object) => Object.entries(object))) {
      if (value !== undefined) addTo(members, key, value);
    }
    const merged: Data = {};
    for (const [key, each] of members) define(merged, key, this.json(each, step(trail, key)));
    return merged;
  }

  private last<T>(
    values: readonly T[],
    trail: Trail,
    same: (a: unknown, b: unknown) => boolean,
  ): T | undefined {
    const last = values.at(-1);
    if (this.options.overwrite === false && values.some((value) => !same(value, last))) this.overwrite(trail);
    return last;
  }

  overwrite(trail: Trail): void {
    if (this.options.overwrite === false)
      this.conflict(trail, 'The inputs give different values. Choose one.');
  }

  conflict(trail: Trail, message: string): void {
    this.report('MERGE_CONFLICT', trail, message);
  }

  open(input: Input, value: unknown): Item {
    return openItem(this, input, value, ROOT) as Item;
  }

  keyOf({ input }: ChildField, value: unknown): string | undefined {
    const item = this.open(input, value);
    const key = item.member.isEntity && givenKey(this, item.member.input, item.value, ROOT);
    return typeof key === 'string' ? memberKey(item.member, key) : undefined;
  }
}
