import { type Data, isPlainData } from '../../model/data.js';
import { identifies, type Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { ROOT, step, type Trail } from '../check/trail.js';
import type { ChildField, Input } from '../prepare/input.js';
import { branchTrail, EntityReader, wrap } from './entity-reader.js';

/** What the input can carry of an entity. Applying it to that entity changes nothing. */
export function toInput(input: Input, limits: Limits, options: PatchOptions, entity: Data): Data {
  const filler = new Filler(limits, options);
  const value = filler.object(input, entity, ROOT);
  if (!value)
    filler.report('NOT_ALLOWED', ROOT, `${input.name} has no branch for this member of ${input.type}.`);
  filler.finish();
  return value as Data;
}

class Filler extends EntityReader {
  private readonly seen = new Set<unknown>();

  /** `undefined` for a member that has no branch. */
  object(union: Input, object: unknown, outer: Trail): Data | undefined {
    const member = this.member(union, object);
    const { input } = member;
    if (!input) return undefined;
    const trail = branchTrail(member, outer);
    this.enter(trail);
    // An entity met again, as in a cycle, is only named.
    const isRepeat = member.isEntity && this.seen.has(object);
    this.seen.add(object);
    const result: Data = {};
    for (const field of input.fields) {
      if (!identifies(field.kind) && (!field.isWritten || (isRepeat && !field.required))) continue;
      const stored = this.read(object as Data, field);
      if (
        stored === undefined ||
        (stored === null && (field.refusesNull || identifies(field.kind) || input.isOneOf))
      )
        continue;
      const at = step(trail, field.name);
      const value =
        field.kind === 'child' ? this.children(field, stored, at) : this.leaf(input, field, stored, at);
      if (value !== undefined)
        result[field.name] = field.kind === 'json' ? this.withoutNulls(value, at) : value;
    }
    return wrap(member, result);
  }

  /** In merged JSON a null deletes its member, so a stored null is kept by not sending it. */
  private withoutNulls(json: unknown, trail: Trail): unknown {
    if (!isPlainData(json)) return json;
    this.enter(trail);
    const members = Object.entries(json).filter(([, value]) => value !== null);
    return Object.fromEntries(
      members.map(([key, value]) => [key, this.withoutNulls(value, step(trail, key))]),
    );
  }

  /** `undefined` where sending the field back would change it. */
  private children(field: ChildField, stored: unknown, trail: Trail): unknown {
    const { input } = field;
    if (stored === null || field.list.length === 0 || !input.holdsEntities) {
      let isWhole = true;
      const value = this.each(field, stored, trail, (object, at) => {
        const fields = this.object(input, object, at);
        isWhole &&= fields !== undefined;
        return fields;
      });
      return isWhole ? value : undefined;
    }
    const items: Data[] = [];
    for (const child of this.list(field, stored, trail)) {
      if (child == null) continue;
      const member = this.member(input, child);
      if (member.isEntity && !member.input) continue;
      // Sent back without a key, a child would be added a second time, or replaced by a copy.
      const staysAsItIs = member.isEntity
        ? this.keyOf(member, child as Data) !== undefined
        : field.replace && member.input;
      if (staysAsItIs) items.push(this.object(input, child, step(trail, items.length)) as Data);
      else if (field.replace) return undefined;
    }
    return items;
  }
}
