import type { Data } from '../model/data.js';
import { COPY } from '../runtime/entity/properties.js';
import type { Shape } from './shape.js';
import { setLoaded } from './view.js';

/**
 * An empty object for `complete` to fill by GraphQL name. Resolvers and `apply` go by `@property` names
 * and `__typename`, so it answers to those too, as a projection does, without listing them.
 */
export function plainObject(shape: Shape): Data {
  const object: Data = {};
  const aliases = [...shape.byKey].filter(([key, { name }]) => key !== name);
  if (aliases.length === 0 && !shape.isMember) return object;
  for (const [property, { name }] of aliases) Object.defineProperty(object, property, aliasOf(name));
  if (shape.isMember) setLoaded({ loaded: object }, '__typename', shape.name, false);
  return Object.defineProperty(object, COPY, {
    value(): Data {
      const copy = plainObject(shape);
      for (const [key, value] of Object.entries(object)) setLoaded({ loaded: copy }, key, value);
      return copy;
    },
  });
}

function aliasOf(name: string): PropertyDescriptor {
  return {
    configurable: true,
    get(this: Data): unknown {
      return Object.hasOwn(this, name) ? this[name] : undefined;
    },
    set(this: Data, value: unknown): void {
      if (value === undefined) delete this[name];
      else this[name] = value;
    },
  };
}
