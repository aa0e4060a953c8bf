import { type Data, isPlainData } from '../../model/data.js';
import type { Input } from '../prepare/input.js';
import { accessorOf, backingOf } from './accessors.js';
import { isMongooseDocument } from './mongoose.js';
import { define, readProperty, show, stored } from './properties.js';

/** An object's state as a plain object, whatever its class keeps that in. */
export function plainOf(object: Data, input: Input): Data {
  const plain: Data = isMongooseDocument(object) ? {} : { ...object };
  if (isMongooseDocument(object)) {
    for (const name of Object.keys(object.toObject({ minimize: false }) ?? {}))
      define(plain, name, object[name]);
  } else if (!isPlainData(object)) showAccessors(plain, object);
  for (const field of [...input.key, ...input.fields]) {
    if (field.kind === 'remove') continue;
    const accessor = accessorOf(object, field.property);
    if (accessor?.set) for (const key of backingOf(object, accessor)) hide(plain, key);
    const value = stored(object, field);
    if (value !== undefined) show(plain, field.property, value);
  }
  return plain;
}

/** Those that the input does not name are only read on demand, as an ORM may answer with a query. */
function showAccessors(plain: Data, object: Data): void {
  for (
    let at = Object.getPrototypeOf(object);
    at && at !== Object.prototype;
    at = Object.getPrototypeOf(at)
  ) {
    for (const [name, { get, set }] of Object.entries(Object.getOwnPropertyDescriptors(at))) {
      if (!get || !set || name === '__proto__' || Object.hasOwn(plain, name)) continue;
      Object.defineProperty(plain, name, {
        get: () => readProperty(object, name),
        set: (value) => show(plain, name, value),
        configurable: true,
      });
    }
  }
}

function hide(plain: Data, key: PropertyKey): void {
  if (Object.hasOwn(plain, key)) Object.defineProperty(plain, key, { enumerable: false });
}
