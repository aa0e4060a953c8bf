import { type Data, isData } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { step, type Trail } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { keyText, publicKey } from '../entity/keys.js';
import { memberOf } from '../entity/members.js';
import { readProperty, stored } from '../entity/properties.js';
import type { ChildField, Field, Input, Member } from '../prepare/input.js';
import { isRelation } from '../prepare/input.js';

/** Reads entities as input values. `toInput` and `diff` differ in what they do with the result. */
export abstract class EntityReader extends Walk {
  constructor(
    limits: Limits,
    readonly options: PatchOptions,
  ) {
    super(limits);
  }

  /** A field of an entity, or of a query result, which has GraphQL names; `undefined` if not loaded. */
  readonly read = (object: Data, field: Field): unknown => {
    const { adapter, undefinedIs } = this.options;
    let value =
      adapter?.read && isRelation(field) ? adapter.read(object, field.property) : stored(object, field);
    if (value === undefined && field.name !== field.property && !field.isInherited)
      value = readProperty(object, field.name);
    return value === undefined && undefinedIs === 'null' ? null : value;
  };

  member(input: Input, object: unknown): Member {
    if (isData(object)) return memberOf(input, object, this.options);
    throw new TypeError(`Expected a ${input.type} object, but found a value of type ${typeof object}.`);
  }

  /** The value of a field that holds no derived input, as a client would send it. */
  leaf(input: Input, field: Field, value: unknown, trail: Trail, level = 0): unknown {
    if (value == null) return null;
    if (level < field.list.length && Array.isArray(value)) {
      this.count(value.length, trail);
      return value.map((each) => this.leaf(input, field, each, trail, level + 1));
    }
    if (field.kind === 'link')
      return publicKey(
        isData(value) ? this.read(value, field.key) : value,
        field.type,
        field.key,
        this.options,
      );
    if (field.kind === 'key' && (field.type === 'ID' || this.options.encodeKey)) {
      const key = publicKey(value, input.type, field, this.options);
      return field.type === 'ID' || key !== keyText(value) ? key : value;
    }
    return field.type === 'ID' ? keyText(value) : value;
  }

  /** An entity's key as clients see it; `undefined` if it has none, or the input cannot say it. */
  keyOf({ input, isEntity, branch }: Member, object: Data): string | undefined {
    if (!isEntity || !input?.key.every((part) => part.isCarried)) return undefined;
    const parts = input.key.map((part) => publicKey(this.read(object, part), input.type, part, this.options));
    return parts.includes(undefined) ? undefined : JSON.stringify([branch, parts]);
  }

  /** Maps the objects in a field, through any number of lists. */
  each(
    field: ChildField,
    value: unknown,
    trail: Trail,
    map: (object: unknown, trail: Trail) => unknown,
    level = 0,
  ): unknown {
    if (value == null) return null;
    if (level === field.list.length) return map(value, trail);
    return this.list(field, value, trail).map((item, index) =>
      this.each(field, item, step(trail, index), map, level + 1),
    );
  }

  list(field: Field, value: unknown, trail: Trail): unknown[] {
    if (!Array.isArray(value))
      throw new TypeError(
        `"${field.property}" should hold an array. For an ORM's collections, pass its adapter.`,
      );
    this.count(value.length, trail);
    return value;
  }
}

export function wrap({ branch }: Member, fields: Data): Data {
  return branch ? { [branch]: fields } : fields;
}

export function branchTrail({ branch }: Member, trail: Trail): Trail {
  return branch ? step(trail, branch) : trail;
}
