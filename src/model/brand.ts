type Class = abstract new (...args: never[]) => object;

const markOf = (name: string): symbol => Symbol.for(`graphql-patch.${name}`);

/**
 * Makes `instanceof` hold for the same class of the other build, since one program may load both the ESM
 * and the CJS one. Call it in a static block of the class.
 */
export function brand(type: Class, name: string): void {
  const mark = markOf(name);
  markAs(type.prototype, name);
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: Class, value: unknown): boolean {
      // A user's subclass inherits this method, and must not claim every instance of its parent.
      if (this !== type) return Function.prototype[Symbol.hasInstance].call(this, value);
      return typeof value === 'object' && value !== null && mark in value;
    },
  });
}

/** Makes an object pass for an instance of the class with this brand. */
export function markAs(object: object, name: string): void {
  Object.defineProperty(object, markOf(name), { value: true });
}
