import { type Data, isData } from '../../model/data.js';
import type { Limits } from '../../model/model.js';
import type { PatchOptions } from '../api/options.js';
import { step, type Trail } from '../check/trail.js';
import { Walk } from '../check/walk.js';
import { clientForm } from '../entity/client-form.js';
import { copyJson, plainJson } from '../entity/json.js';
import { keyText } from '../entity/key-text.js';
import { publicKey } from '../entity/keys.js';
import { linkedValue } from '../entity/link-name.js';
import { isBareKey, isLoadedAs, isPromise } from '../entity/loaded.js';
import { memberOf } from '../entity/members.js';
import { isUnselected, isView, orEmpty, pathsOf } from '../entity/mongoose.js';
import { inStoredOrder } from '../entity/order.js';
import { readProperty, storedColumn } from '../entity/properties.js';
import {
  type ChildField,
  type Field,
  type Input,
  isRelation,
  type LinkField,
  type Member,
} from '../prepare/input.js';
import { isConnectionResult, nodesOf } from './connections.js';

/** Reads entities as input values. `toInput` and `diff` differ in what they do with the result. */
export class EntityReader extends Walk {
  constructor(
    limits: Limits,
    readonly options: PatchOptions,
    maxIssues?: number,
  ) {
    super(limits, false, maxIssues);
  }

  /** A field of an entity, or of a query result, which has GraphQL names; `undefined` if not loaded. */
  readonly read = (object: Data, field: Field): unknown => {
    const value = this.held(object, field);
    return this.isLoaded(field, value) ? value : undefined;
  };

  /** The same, whether or not what it holds is loaded. */
  held(object: Data, field: Field): unknown {
    const value = this.raw(object, field);
    if (field.isConnection && isConnectionResult(value))
      return nodesOf(value)?.filter((node) => node !== null);
    if (value === undefined)
      return this.options.undefinedIs === 'null' || this.isUnset(object, field) ? null : undefined;
    // A document gives a view of a nested path even where its query left that out.
    const paths = isView(value) && pathsOf(object);
    if (paths && isUnselected(paths, object, field.property)) return undefined;
    return orEmpty(value);
  }

  /** What a connection field holds, with its `pageInfo`; `undefined` for any other field. */
  connection(object: Data, field: Field): unknown {
    return field.isConnection ? this.raw(object, field) : undefined;
  }

  private raw(object: Data, field: Field): unknown {
    const { adapter } = this.options;
    const { source, property } = field;
    const value =
      adapter?.read && isRelation(field)
        ? adapter.read(object, property)
        : storedColumn(object, field, adapter);
    if (value !== undefined || source === property || source in Object.prototype) return value;
    return readProperty(object, source);
  }

  /** A list of children in the order of their positions, where the field has those. */
  inOrder({ position }: ChildField, list: unknown): unknown {
    return position && Array.isArray(list)
      ? inStoredOrder(list, (child) => this.read(child, position))
      : list;
  }

  /** Whether a field that is `undefined` is known to be empty. */
  protected isUnset(_object: Data, _field: Field): boolean {
    return false;
  }

  /** A list with one item that is not loaded is not loaded, as the rest would mean something else. */
  private isLoaded(field: Field, value: unknown): boolean {
    if (value == null) return true;
    // A field that is not loaded may have the name of a method, such as a document's `on`.
    if (typeof value === 'function') return false;
    if (field.kind !== 'child' && field.kind !== 'link') return field.kind === 'json' || !isPromise(value);
    if (Array.isArray(value)) return value.every((each) => this.isLoaded(field, each));
    if (isPromise(value)) return false;
    if (field.kind === 'link')
      return isOrmCollection(field, value) || linkedValue(field, field.by, value, this.read) != null;
    const { members } = field.input;
    if (isOrmCollection(field, value) || !members.some(({ isEntity }) => isEntity)) return true;
    return !isBareKey(value, []) && members.some(({ input }) => !input || isLoadedAs(input, value));
  }

  member(input: Input, object: unknown): Member {
    if (isData(object)) return memberOf(input, object, this.options);
    throw new TypeError(`Expected a ${input.type} object, but found a value of type ${typeof object}.`);
  }

  /** The value of a field that holds no derived input, as a client would send it. */
  leaf(input: Input, field: Field, value: unknown, trail: Trail, level = 0): unknown {
    if (value == null) return null;
    if (level < field.list.length && (field.kind === 'link' || Array.isArray(value)))
      return this.list(field, value, trail).map((each) => this.leaf(input, field, each, trail, level + 1));
    if (field.kind === 'link') return this.linkName(field, value);
    if (field.kind !== 'key') return plainJson(clientForm(field.type, value));
    // A key is found by its text, so it only takes a form that keeps that.
    const key = publicKey(value, input.type, field, this.options);
    if (key !== keyText(value)) return key;
    const sent = clientForm(field.type, value);
    return copyJson(keyText(sent) === key ? sent : value);
  }

  /** What a client sends for one linked entity; `undefined` if that is not loaded. */
  linkName(field: LinkField, linked: unknown): unknown {
    const name = linkedValue(field, field.by, linked, this.read) ?? undefined;
    if (!field.by) return publicKey(name, field.type, field.key, this.options);
    return name === undefined ? undefined : copyJson(clientForm(field.by.type, name));
  }

  /** One part of a key, the same for a driver's row and a client's form of it. */
  keyPart(input: Input, part: Field, value: unknown): string | undefined {
    const key = publicKey(value, input.type, part, this.options);
    return key === keyText(value) ? keyText(clientForm(part.type, value)) : key;
  }

  /** What an entity is matched by; `undefined` if it has no key, or the input cannot say it. */
  keyOf({ input, isEntity, branch }: Member, object: Data): string | undefined {
    if (!isEntity || !input?.key.every((part) => part.isCarried)) return undefined;
    const parts = input.key.map((part) => this.keyPart(input, part, this.read(object, part)));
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

  /** The items in an ordinary array, which a Mongoose array is not. */
  list(field: Field, value: unknown, trail: Trail): unknown[] {
    if (!Array.isArray(value))
      throw new TypeError(
        `"${field.property}" should hold an array. For an ORM's collections, pass its adapter.`,
      );
    this.count(value.length, trail);
    return Array.from(value);
  }
}

/** It passes as loaded, so that `list` asks for the adapter. */
function isOrmCollection(field: Field, value: unknown): boolean {
  return field.list.length > 0 && isData(value) && Symbol.iterator in value && !isBareKey(value, []);
}

export function wrap({ branch }: Member, fields: Data): Data {
  return branch ? { [branch]: fields } : fields;
}

export function branchTrail({ branch }: Member, trail: Trail): Trail {
  return branch ? step(trail, branch) : trail;
}
