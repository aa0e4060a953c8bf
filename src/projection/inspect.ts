import {
  type GraphQLType,
  getNamedType,
  getNullableType,
  isLeafType,
  isListType,
  isNonNullType,
} from 'graphql';
import type { Data } from '../model/data.js';
import { DEFAULT_LIMITS } from '../model/model.js';
import { suggest } from '../model/suggest.js';
import { ROOT, step, type Trail } from '../runtime/check/trail.js';
import { Walk } from '../runtime/check/walk.js';
import { parseLeaf } from './leaves.js';
import { plainObject } from './plain-object.js';
import type { ShapeField } from './shape.js';
import { findView, isInClass, setLoaded, type View } from './view.js';

function viewOf(value: object, caller: string): View {
  const view = findView(value);
  if (view) return view;
  throw new TypeError(
    `${caller} takes a projection. Wrap the document with projection(schema, type, document) first.`,
  );
}

/** Whether a projection has a field. A loaded `null` is loaded. */
export function isLoaded<T extends object>(projected: T, field: keyof T & string): boolean {
  const { shape, loaded } = viewOf(projected, 'isLoaded');
  const name = shape.byKey.get(field)?.name;
  if (name !== undefined) return Object.hasOwn(loaded, name);
  throw new TypeError(`${shape.name} has no field "${field}".${suggest(field, shape.byKey.keys())}`);
}

/** What the document had at this level that its type does not declare. */
export function extraFields(projected: object): Record<string, unknown> {
  return { ...viewOf(projected, 'extraFields').extras };
}

/** The non-null fields that are not loaded, as paths such as `members[1].created.by`. */
export function missingFields(
  projected: object,
  { deep = true }: { readonly deep?: boolean } = {},
): string[] {
  const missing: string[] = [];
  const seen = new Set<View>();
  const stack: [value: unknown, path: string][] = [[projected, '']];
  viewOf(projected, 'missingFields');
  for (let next = stack.pop(); next; next = stack.pop()) {
    const [value, path] = next;
    const view = findView(value);
    const below: typeof stack = [];
    if (Array.isArray(value))
      for (const [index, item] of value.entries()) below.push([item, `${path}[${index}]`]);
    else if (view && !seen.has(view)) {
      seen.add(view);
      for (const field of view.shape.fields) {
        const at = path ? `${path}.${field.name}` : field.name;
        if (isMissing(view, field)) missing.push(at);
        else if (deep && Object.hasOwn(view.loaded, field.name) && !isLeafType(getNamedType(field.type)))
          below.push([view.loaded[field.name], at]);
      }
    }
    for (const entry of below.reverse()) stack.push(entry);
  }
  return missing;
}

function isMissing(view: View, { name, isNeeded }: ShapeField): boolean {
  return isNeeded && !Object.hasOwn(view.loaded, name) && !isInClass(view, name);
}

/** The plain, validated object. Throws a `PatchError` with all that is missing or not valid. */
export function complete<T extends object>(projected: T): T {
  const walk = new Walk(DEFAULT_LIMITS);
  const root = viewOf(projected, 'complete');
  const copies = new Map<View, [copy: Data, trail: Trail]>([[root, [plainObject(root.shape), ROOT]]]);

  function plain(declared: GraphQLType, value: unknown, trail: Trail, isValidated: boolean): unknown {
    if (value == null)
      return isNonNullType(declared)
        ? walk.report('NULL_NOT_ALLOWED', trail, `Expected ${declared}, but found null.`)
        : null;
    const type = getNullableType(declared);
    const view = findView(value);
    let result: unknown;
    if (isLeafType(type)) result = parseLeaf(type, value, isValidated);
    else if (isListType(type)) {
      if (Array.isArray(value))
        result = Array.from(value, (item, index) =>
          plain(type.ofType, item, step(trail, index), isValidated),
        );
    } else if (view) {
      if (!copies.has(view)) copies.set(view, [plainObject(view.shape), trail]);
      result = copies.get(view)?.[0];
    }
    return result === undefined
      ? walk.report('INVALID_VALUE', trail, `Expected a value of type ${type}.`)
      : result;
  }

  // The map grows while it is read, so any depth works, and a cycle stays a cycle.
  for (const [view, [copy, trail]] of copies) {
    const { loaded, shape, isValidated } = view;
    if (Object.hasOwn(loaded, '__typename')) setLoaded({ loaded: copy }, '__typename', shape.name);
    for (const field of shape.fields) {
      const at = step(trail, field.name);
      if (Object.hasOwn(loaded, field.name))
        copy[field.name] = plain(field.type, current(view, field, trail), at, isValidated);
      else if (isMissing(view, field))
        walk.report('MISSING_FIELD', at, `A complete ${shape.name} needs "${field.name}".`);
    }
  }
  walk.finish();
  return copies.values().next().value?.[0] as T;
}

/** A field's value. A list may have had plain objects pushed onto it, which no proxy saw. */
function current({ loaded, adopt }: View, field: ShapeField, trail: Trail): unknown {
  const value = loaded[field.name];
  return Array.isArray(value) && !isLeafType(getNamedType(field.type)) ? adopt(field, value, trail) : value;
}
