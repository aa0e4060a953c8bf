import { type Data, isPlainData } from '../../model/data.js';
import type { Input } from '../prepare/input.js';
import { isMongooseDocument } from './mongoose.js';
import { define, readProperty, stored } from './properties.js';

/** The getter and setter behind a property, if it has them. */
export function accessorOf(object: object, property: string): PropertyDescriptor | undefined {
  for (let at = object; at && at !== Object.prototype; at = Object.getPrototypeOf(at)) {
    const descriptor = Object.getOwnPropertyDescriptor(at, property);
    if (descriptor) return 'value' in descriptor ? undefined : descriptor;
  }
  return undefined;
}

/** The properties in which an accessor keeps its value, as its getter shows. None if that is kept elsewhere. */
export function backingOf(object: Data, { get }: PropertyDescriptor): PropertyKey[] {
  const keys: PropertyKey[] = [];
  const spy = new Proxy(object, {
    get(target, key, receiver) {
      if (Object.hasOwn(target, key) || !(key in target)) keys.push(key);
      return Reflect.get(target, key, receiver);
    },
  });
  try {
    get?.call(spy);
    return keys;
  } catch {
    // A private field cannot be read through a proxy.
    return [];
  }
}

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

/** Gives an object an ordinary property, in front of any accessor. False if it takes none. */
export function show(object: Data, property: string, value: unknown): boolean {
  return Reflect.defineProperty(object, property, {
    value,
    enumerable: true,
    writable: true,
    configurable: true,
  });
}
