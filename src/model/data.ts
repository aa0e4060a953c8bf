export type Data = Record<string, unknown>;

export function isData(value: unknown): value is Data {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** An object literal or one without a prototype, from any realm. */
export function isPlainData(value: unknown): value is Data {
  if (!isData(value)) return false;
  const prototype = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A Date from any realm, as a test runner's sandbox gets them from the host. */
export function isDate(value: unknown): value is Date {
  return (
    value instanceof Date ||
    (typeof value === 'object' &&
      !(value instanceof Object) &&
      Object.prototype.toString.call(value) === '[object Date]')
  );
}

/** One of no subclass, which holds nothing but its instant. */
export function isPlainDate(value: Date): boolean {
  return isPlainData(Object.getPrototypeOf(value));
}

/** An entry of a user's map by type name, which may be `constructor`. */
export function entryOf<T>(map: Readonly<Record<string, T>> | undefined, name: string): T | undefined {
  return map && Object.hasOwn(map, name) ? map[name] : undefined;
}
