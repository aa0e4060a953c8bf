import type { Data } from '../../model/data.js';

/** How to take back a change to one object; nothing if it has not changed. */
type Check = () => (() => void) | undefined;

/** The state of a value and of all inside it, to find what hooks change in place. */
export class Imprint {
  private readonly checks: Check[] = [];

  /** `isDeep` is off for what may lead to other entities. */
  constructor(value: unknown, isDeep: boolean) {
    const objects = new Set([value]);
    for (const object of objects) {
      if (typeof object !== 'object' || object === null) continue;
      this.checks.push(checkOf(object));
      if (isDeep && !(object instanceof Uint8Array))
        for (const part of Object.values(object)) objects.add(part);
    }
  }

  /** One for each object that has changed since. */
  undos(): (() => void)[] {
    return this.checks.flatMap((check) => check() ?? []);
  }
}

function checkOf(object: object): Check {
  if (object instanceof Date) {
    const time = object.getTime();
    return () => (Object.is(object.getTime(), time) ? undefined : () => object.setTime(time));
  }
  if (object instanceof Uint8Array) {
    const bytes = Uint8Array.from(object);
    return () => (bytes.every((byte, index) => byte === object[index]) ? undefined : () => object.set(bytes));
  }
  if (object instanceof Set || object instanceof Map) {
    const entries = [...object.entries()];
    const parts = entries.flat();
    const refill = (): void => {
      object.clear();
      for (const [key, value] of entries) object instanceof Set ? object.add(key) : object.set(key, value);
    };
    return () => (isSameList([...object.entries()].flat(), parts) ? undefined : refill);
  }
  if (Array.isArray(object)) {
    const items = object.slice();
    const refill = (): unknown => Object.assign(object, items, { length: items.length });
    return () => (isSameList(object, items) ? undefined : refill);
  }
  const data = object as Data;
  const copy = { ...data };
  return () => {
    const names = Object.keys({ ...copy, ...data }).filter((name) => !Object.is(copy[name], data[name]));
    if (names.length === 0) return undefined;
    return () => {
      for (const name of names) {
        if (Object.hasOwn(copy, name)) data[name] = copy[name];
        else delete data[name];
      }
    };
  };
}

function isSameList(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
