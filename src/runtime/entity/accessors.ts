import type { Data } from '../../model/data.js';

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
