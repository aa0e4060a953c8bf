import type { Data } from '../../model/data.js';
import { identifies, type Limits } from '../../model/model.js';
import { NotLoadedFieldError } from '../api/not-loaded-field-error.js';
import type { PatchOptions } from '../api/options.js';
import { printPath } from '../api/patch-error.js';
import { checkInput } from '../check/check.js';
import { refuse } from '../check/items.js';
import { ROOT, step, type Trail, toPath } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { equal } from '../entity/equal.js';
import { keyText, keyTrail } from '../entity/keys.js';
import { sameValues } from '../entity/same-values.js';
import {
  allows,
  type ChildField,
  type Field,
  type Input,
  isReplaced,
  type Member,
  mayUpdate,
  type OpenMember,
} from '../prepare/input.js';
import { branchTrail, EntityReader, wrap } from './entity-reader.js';
import { jsonPatch } from './json-patch.js';

/** The smallest input that turns `before` into `after`, on all that the input carries. */
export function diff(input: Input, limits: Limits, options: PatchOptions, before: Data, after: Data): Data {
  const differ = new Differ(limits, options);
  const member = differ.member(input, before);
  if (!member.input || differ.member(input, after) !== member) {
    differ.report(
      'NOT_ALLOWED',
      ROOT,
      `${input.name} has no branch that turns the one ${input.type} into the other.`,
    );
    differ.finish();
  }
  const { value } = differ.edit(member as OpenMember, before, after, ROOT, false);
  differ.finish();
  const walk = new Walk(limits);
  checkInput(walk, input, value, ROOT);
  walk.finish();
  return value;
}

/** A value for the input. An unchanged one is only sent where it is required. */
interface Delta<T = unknown> {
  readonly value: T;
  readonly isChanged: boolean;
}

const NOTHING: Delta = { value: undefined, isChanged: false };

class Differ extends EntityReader {
  private readonly open = new Set<Data>();

  /** The input for an object that stays. `isItem` says that it needs its key to be found. */
  edit(member: OpenMember, before: Data, after: Data, outer: Trail, isItem: boolean): Delta<Data> {
    const { input } = member;
    const trail = branchTrail(member, outer);
    this.enter(trail);
    // An entity met again within itself is already being compared.
    const isRepeat = this.open.has(before);
    this.open.add(before);
    const result: Data = {};
    let isChanged = false;
    for (const field of input.fields) {
      const at = step(trail, field.name);
      const [old, next] = [this.read(before, field), this.read(after, field)];
      let delta = NOTHING;
      if (field.kind === 'key' && old != null && next != null && keyText(old) !== keyText(next)) {
        this.report('KEY_MISMATCH', at, `The key of a ${input.type} cannot be changed.`);
      }
      if (identifies(field.kind)) {
        const isNeeded = field.required || isItem || field.kind === 'version';
        if (isNeeded && old != null) result[field.name] = this.leaf(input, field, old, at);
        else if (field.kind === 'version' && old === undefined) notLoaded(field, at);
        continue;
      }
      if (field.isWritten && (field.required || (next !== undefined && !isRepeat))) {
        delta = this.field(input, field, old, next === undefined ? old : next, at);
      } else if (field.required && field.kind !== 'child') delta = { value: next ?? old, isChanged: false };
      if ((delta.isChanged || field.required) && delta.value !== undefined) result[field.name] = delta.value;
      isChanged ||= delta.isChanged;
    }
    if (!isRepeat) this.open.delete(before);
    return { value: wrap(member, result), isChanged };
  }

  private field(input: Input, field: Field, before: unknown, after: unknown, trail: Trail): Delta {
    if (after === undefined) return NOTHING;
    if (field.kind === 'child') return this.children(field, before, after, trail);
    if (field.kind === 'json')
      return { value: jsonPatch(this, before, after, trail), isChanged: !equal(before, after) };
    const value = this.leaf(input, field, after, trail);
    return {
      value,
      isChanged: before === undefined || !equal(this.leaf(input, field, before, trail), value),
    };
  }

  private children(field: ChildField, before: unknown, after: unknown, trail: Trail): Delta {
    const { input } = field;
    if (before === undefined && input.reachesEntities) notLoaded(field, trail);
    if (field.list.length > 0 && input.holdsEntities) return this.entities(field, before, after, trail);
    if (field.list.length === 0 && before != null && after !== null) {
      const member = this.member(input, before);
      if (!isReplaced(field, member) && member === this.member(input, after)) {
        // What the input has no branch for, it does not carry.
        return member.input
          ? this.update(field, member as OpenMember, before as Data, after as Data, trail, false)
          : NOTHING;
      }
    }
    const isChanged = before === undefined || !sameValues(field, before, after, this.options, this.read);
    if (isChanged)
      this.each(field, before, trail, (object) => this.remove(field, this.member(input, object), trail));
    if (!isChanged && !field.required) return NOTHING;
    return {
      value: this.each(field, after, trail, (object, at) => this.fresh(field, object, at)),
      isChanged,
    };
  }

  private entities(field: ChildField, before: unknown, after: unknown, trail: Trail): Delta {
    const { input, replace } = field;
    const entries = (list: unknown): Entry[] =>
      this.list(field, list ?? [], trail).flatMap((object) => {
        const member = object == null ? undefined : this.member(input, object);
        return member?.input
          ? [
              {
                member: member as OpenMember,
                object: object as Data,
                key: this.keyOf(member, object as Data),
              },
            ]
          : [];
      });
    const old = entries(before);
    const indexByKey = new Map(old.map(({ key }, index) => [key, index]));
    const keyless = old.flatMap(({ key }, index) => (key === undefined ? [index] : [])).reverse();
    const staying = new Set<number>();
    const items: unknown[] = [];
    let isChanged = (before === null) !== (after === null);
    let isReordered = false;
    let last = -1;

    for (const { member, object, key } of entries(after)) {
      const at = step(trail, items.length);
      let index = key === undefined ? keyless.at(-1) : indexByKey.get(key);
      if (key === undefined && index !== undefined)
        index = this.isSame(old[index] as Entry, member, object, at) ? keyless.pop() : undefined;
      if (index === undefined) {
        items.push(this.fresh(field, object, at));
        isChanged = true;
        last = Number.POSITIVE_INFINITY;
        continue;
      }
      if (staying.has(index))
        this.report('DUPLICATE_KEY', at, `An earlier item has the same key. Give each ${member.type} once.`);
      staying.add(index);
      isReordered ||= index < last;
      last = index;
      const delta =
        key === undefined
          ? NOTHING
          : this.update(field, member, (old[index] as Entry).object, object, at, true);
      isChanged ||= delta.isChanged;
      if (replace || delta.isChanged) items.push(delta.value ?? this.fresh(field, object, at));
    }
    if (isReordered && !replace) {
      this.report(
        'NOT_ALLOWED',
        trail,
        'This list keeps its order and adds at the end. To reorder it, the input needs mode: REPLACE.',
      );
    }
    for (const [index, { member, object, key }] of old.entries()) {
      if (staying.has(index)) continue;
      isChanged = true;
      if (replace || after === null) this.remove(field, member, trail);
      else if (key === undefined || !member.input.remove) refuse(this, 'removed', member, trail);
      else items.push(this.removal(member, object, trail));
    }
    return { value: after === null ? null : items, isChanged: isChanged || isReordered };
  }

  /** Whether a child without a key is the same as the one that stood in its place. */
  private isSame(old: Entry, member: OpenMember, object: Data, trail: Trail): boolean {
    return (
      old.member === member &&
      !new Differ(this.limits, this.options).edit(member, old.object, object, trail, false).isChanged
    );
  }

  private update(
    field: ChildField,
    member: OpenMember,
    before: Data,
    after: Data,
    trail: Trail,
    isItem: boolean,
  ): Delta {
    const delta = this.edit(member, before, after, trail, isItem);
    if (delta.isChanged && member.isEntity && !mayUpdate(field, member)) {
      refuse(this, 'changed', member, trail);
    }
    return delta;
  }

  private remove(field: ChildField, member: Member, trail: Trail): void {
    if (member.isEntity && !(member.input && allows(field, member, 'REMOVE')))
      refuse(this, 'removed', member, trail);
  }

  private removal(member: OpenMember, object: Data, trail: Trail): Data {
    const { input } = member;
    const fields = input.fields.filter(({ kind }) => identifies(kind));
    const entries = fields.map((field) => [
      field.name,
      this.leaf(input, field, this.read(object, field), trail),
    ]);
    return wrap(member, { ...Object.fromEntries(entries), _remove: true });
  }

  /** The input for a new object. */
  private fresh(holder: ChildField, object: unknown, outer: Trail): Data {
    const member = this.member(holder.input, object);
    const { input } = member;
    const trail = branchTrail(member, outer);
    this.enter(trail);
    const hasKey = this.keyOf(member, object as Data) !== undefined;
    if (input && hasKey && !allows(holder, member, 'UPSERT')) {
      this.report(
        'NOT_ALLOWED',
        keyTrail(input, trail),
        `The server chooses the key of a new ${input.type}. Leave it out, or allow UPSERT.`,
      );
    } else if (!input || (member.isEntity && !hasKey && !allows(holder, member, 'CREATE')))
      refuse(this, 'created', member, trail);
    const result: Data = {};
    for (const field of input?.fields ?? []) {
      const isSent =
        field.kind === 'key' ? hasKey : field.required || (field.isWritten && field.kind !== 'version');
      const value = isSent ? this.read(object as Data, field) : undefined;
      const at = step(trail, field.name);
      if (value === undefined) {
        const isNeeded = isSent && field.nonNull && field.list.length === 0;
        if (isNeeded) this.report('MISSING_FIELD', at, `A new ${member.type} needs "${field.name}".`);
      } else if (field.kind === 'child')
        result[field.name] = this.each(field, value, at, (child, to) => this.fresh(field, child, to));
      else if (value !== null || !input?.isOneOf)
        result[field.name] = this.field(input as Input, field, undefined, value, at).value;
    }
    return wrap(member, result);
  }
}

interface Entry {
  readonly member: OpenMember;
  readonly object: Data;
  readonly key: string | undefined;
}

function notLoaded(field: Field, trail: Trail): never {
  const path = printPath(toPath(trail));
  throw new NotLoadedFieldError(
    `diff needs "${field.name}" at ${path}, but "before" does not have it. Load or select it.`,
    path,
  );
}
