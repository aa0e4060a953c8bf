import { type Data, isPlainData } from '../../model/data.js';
import { identifies, type Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { ROOT, step, type Trail } from '../check/trail.js';
import { plainJson } from '../entity/json.js';
import { keyText } from '../entity/key-text.js';
import {
  type ChildField,
  type Field,
  type Input,
  isOpen,
  isReplaced,
  type OpenMember,
} from '../prepare/input.js';
import { isPage } from './connections.js';
import { branchTrail, EntityReader, wrap } from './entity-reader.js';
import { isSpare, mergesItems } from './groups.js';
import { membersOf } from './json-patch.js';

/** What the input can carry of an entity. Applying it to that entity changes nothing. */
export function toInput(input: Input, limits: Limits, options: PatchOptions, entity: Data): Data {
  const filler = new Filler(limits, options);
  const value = filler.object(input, entity, ROOT);
  if (!value && input.isOneOf)
    filler.report(
      'INVALID_VALUE',
      ROOT,
      `${input.name} takes exactly one field, but this ${input.type} has not exactly one.`,
    );
  else if (!value)
    filler.report('NOT_ALLOWED', ROOT, `${input.name} has no branch for this member of ${input.type}.`);
  filler.fillEntities();
  filler.finish();
  return value as Data;
}

class Filler extends EntityReader {
  /** Entities are filled level by level, so that each is given whole where it is nearest to the root. */
  private readonly waiting: { member: OpenMember; entity: Data; trail: Trail; result: Data }[] = [];

  fillEntities(): void {
    const seen = new Set<Data>();
    for (const { member, entity, trail, result } of this.waiting) {
      // An entity met again, as in a cycle, is only named.
      this.fill(member.input, entity, trail, result, seen.has(entity));
      seen.add(entity);
    }
  }

  /** `undefined` for what the input cannot say: a member that has no branch, or a `@oneOf` without its one field. */
  object(union: Input, object: unknown, outer: Trail): Data | undefined {
    const member = this.member(union, object);
    if (!isOpen(member)) return undefined;
    const trail = branchTrail(member, outer);
    this.enter(trail);
    const result: Data = {};
    if (member.isEntity) this.waiting.push({ member, entity: object as Data, trail, result });
    else this.fill(member.input, object as Data, trail, result, false);
    return member.input.isOneOf && Object.keys(result).length !== 1 ? undefined : wrap(member, result);
  }

  private fill(input: Input, object: Data, trail: Trail, result: Data, isRepeat: boolean): void {
    for (const field of input.fields) {
      if (!identifies(field.kind) && (!field.isWritten || (isRepeat && !field.required))) continue;
      if (field.op !== 'SET') {
        if (field.required) result[field.name] = [];
        continue;
      }
      // Sending a page back would drop the rest of its list.
      const dropsRest = isPage(this.connection(object, field)) && !mergesItems(field);
      if (dropsRest || isSpare(field)) continue;
      const stored = this.read(object, field);
      if (
        stored === undefined ||
        (stored === null && (field.refusesNull || identifies(field.kind) || input.isOneOf))
      )
        continue;
      const value = stored === null ? null : this.field(input, field, stored, step(trail, field.name));
      if (value !== undefined) result[field.name] = value;
    }
  }

  /** `undefined` where sending the field back would change it. */
  private field(input: Input, field: Field, stored: unknown, trail: Trail): unknown {
    if (field.kind === 'json') return this.withoutNulls(membersOf(plainJson(stored)), trail);
    if (field.kind === 'child')
      return field.list.length > 0 && field.input.holdsEntities
        ? this.entities(field, stored, trail)
        : this.objects(field, stored, trail);
    const value = this.leaf(input, field, stored, trail);
    // No input can link to one entity twice.
    return field.kind === 'link' && Array.isArray(value) && new Set(value.map(keyText)).size < value.length
      ? undefined
      : value;
  }

  /** In merged JSON a null deletes its member, so a stored null is kept by not sending it. */
  private withoutNulls(json: unknown, trail: Trail): unknown {
    if (!isPlainData(json)) return json;
    this.enter(trail);
    const members = Object.entries(json).filter(([, value]) => value !== null);
    return Object.fromEntries(
      members.map(([key, value]) => [key, this.withoutNulls(membersOf(value), step(trail, key))]),
    );
  }

  private objects(field: ChildField, stored: unknown, trail: Trail): unknown {
    const start = this.waiting.length;
    let isWhole = true;
    const value = this.each(field, stored, trail, (object, at) => {
      const fields = this.object(field.input, object, at);
      const isBuiltAfresh = field.list.length > 0 || isReplaced(field, this.member(field.input, object));
      // The entities in a value that is built afresh would be too.
      isWhole &&= fields !== undefined && !(isBuiltAfresh && this.waiting.length > start);
      return fields;
    });
    if (!isWhole) this.waiting.length = start;
    return isWhole ? value : undefined;
  }

  private entities(field: ChildField, stored: unknown, trail: Trail): Data[] | undefined {
    const { input, replace } = field;
    const counts = new Map<string | undefined, number>();
    const children = this.list(field, this.inOrder(field, stored), trail).flatMap((object) => {
      if (object == null) return [];
      const member = this.member(input, object);
      if (member.isEntity && !member.input) return [];
      const key = this.keyOf(member, object as Data);
      counts.set(key, (counts.get(key) ?? 0) + 1);
      return { object, member, key };
    });
    // Without a key of its own, a child would be added a second time, replaced by a copy, or taken for another.
    const staying = children.filter(({ member, key }) =>
      member.isEntity ? key !== undefined && counts.get(key) === 1 : replace && isOpen(member),
    );
    if (replace && staying.length < children.length) return undefined;
    return staying.map(({ object }, index) => this.object(input, object, step(trail, index)) as Data);
  }
}
