import { GraphQLError } from 'graphql';
import { markAs } from '../model/brand.js';
import type { Data } from '../model/data.js';
import { unmask } from '../model/unmask.js';
import { printPath } from '../runtime/api/patch-error.js';
import { pathTo, type Trail } from '../runtime/check/trail.js';
import { COPY } from '../runtime/entity/properties.js';
import type { Shape, ShapeField } from './shape.js';

/** What stands behind one projected object. */
export interface View {
  readonly shape: Shape;
  /** The loaded fields, by GraphQL name. Tools that look past a proxy, such as console.log, see this. */
  readonly loaded: Data;
  readonly extras: Data;
  readonly trail: Trail;
  /** Its values went through their scalars. */
  readonly isValidated: boolean;
  /** Checks and wraps a value that is assigned to a field. */
  readonly adopt: (field: ShapeField, value: unknown, trail: Trail) => unknown;
}

// One map for the ESM and the CJS build, so that each knows the other's projections.
const VIEWS = Symbol.for('graphql-patch.views');
const shared = globalThis as { [VIEWS]?: WeakMap<object, View> };
shared[VIEWS] ??= new WeakMap();
const views = shared[VIEWS];

// The language asks any object for these, so they must not throw even where a type has such a field.
const PROBED = ['then', 'toJSON', 'constructor'];

export function findView(value: unknown): View | undefined {
  return views.get(value as object);
}

/** Whether a projection's class, rather than its document, gives this field. */
export function isInClass({ loaded }: View, name: string): boolean {
  return name in loaded && !(name in Object.prototype);
}

export function setLoaded(
  { loaded }: Pick<View, 'loaded'>,
  name: PropertyKey,
  value: unknown,
  enumerable = true,
): boolean {
  return Reflect.defineProperty(loaded, name, { value, enumerable, writable: true, configurable: true });
}

export function createProxy(view: View): Data {
  const { shape, loaded, trail } = view;
  const fieldAt = (key: PropertyKey): ShapeField | undefined => shape.byKey.get(key as string);
  const copy = (): Data =>
    createProxy({ ...view, loaded: Object.setPrototypeOf({ ...loaded }, Object.getPrototypeOf(loaded)) });

  const proxy = new Proxy(loaded, {
    get(_, key, receiver) {
      const name = fieldAt(key)?.name;
      if (name === undefined) {
        if (key === COPY) return copy;
        return key === '__typename' ? shape.name : Reflect.get(loaded, key, receiver);
      }
      if (Object.hasOwn(loaded, name) || isInClass(view, name) || PROBED.includes(name))
        return Reflect.get(loaded, name, receiver);
      throw notLoaded(shape, name, trail);
    },
    set(_, key, value, receiver) {
      const field = fieldAt(key);
      // A class may keep state of its own, which is no field and is not shown.
      if (!field)
        return key in loaded && key !== '__proto__'
          ? Reflect.set(loaded, key, value, receiver)
          : setLoaded(view, key, value, false);
      if (value === undefined) return Reflect.deleteProperty(loaded, field.name);
      return setLoaded(view, field.name, view.adopt(field, value, trail));
    },
    deleteProperty: (_, key) => Reflect.deleteProperty(loaded, fieldAt(key)?.name ?? key),
  });
  views.set(proxy, view);
  return proxy;
}

/** A `GraphQLError`, so that a server names the field instead of masking it. It holds only names from the schema. */
function notLoaded(shape: Shape, name: string, trail: Trail): Error {
  const path = printPath(pathTo(trail, name));
  const message = `"${shape.name}.${name}" is not loaded${trail.length > 0 ? `, at ${path}` : ''}. Load it, or ask isLoaded first.`;
  const error = new GraphQLError(message, { extensions: { code: 'INTERNAL_SERVER_ERROR' } });
  markAs(error, 'NotLoadedFieldError');
  unmask(error);
  // Our `path` is no response path, and graphql-jit sends the error as it is.
  const toJSON = (): object => ({ message: error.message, extensions: error.extensions });
  Object.defineProperty(error, 'toJSON', { value: toJSON, writable: true, configurable: true });
  return Object.assign(error, { name: 'NotLoadedFieldError', path });
}
