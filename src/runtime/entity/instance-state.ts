import { type Data, isData, isPlainData } from '../../model/data.js';
import { classShapeOf, PRINTERS } from './class-shape.js';

const ITSELF = Symbol('itself');

/** An object of some class, as opposed to a plain one or an array. */
export function isInstance(value: unknown): value is Data {
  return isData(value) && !isPlainData(value);
}

/**
 * All that an instance shows of itself, to be compared with another of its class. `undefined` where
 * it may hold more than that: a needless write does no harm, but a lost one does.
 */
export function visibleState(instance: object): unknown[] | undefined {
  if (ArrayBuffer.isView(instance))
    return [new Uint8Array(instance.buffer, instance.byteOffset, instance.byteLength)];
  const { getters, hasPrivateState, hasOtherMethods, builtIn } = classShapeOf(instance);
  const object = instance as Record<PropertyKey, unknown>;
  // Node keeps the caches of its built-ins under symbols.
  const own = builtIn ? Object.keys(instance) : Reflect.ownKeys(instance);
  const hasJson = typeof object.toJSON === 'function';
  if (hasPrivateState || (own.length === 0 && !builtIn)) {
    const isVouchedFor = hasJson && typeof object.equals === 'function';
    if (!isVouchedFor && (hasOtherMethods || (!hasJson && getters.length === 0))) return undefined;
  }
  try {
    const printed = PRINTERS.map((name) => {
      const print = object[name];
      return typeof print === 'function' && !builtIn ? print.call(instance) : undefined;
    });
    const names = own.filter((key) => typeof key === 'string').sort();
    const keys = [...names, ...own.filter((key) => typeof key === 'symbol'), ...getters];
    const state = [builtIn?.(instance as never), ...printed, ...keys.flatMap((key) => [key, object[key]])];
    // `valueOf` and an ObjectId's `_id` answer with the instance itself.
    return state.map((part) => (part === instance ? ITSELF : part));
  } catch {
    return undefined;
  }
}

/** False only if the class has an `equals` method, and that tells the two apart. */
export function passesEquals(a: object, b: object): boolean {
  const { equals } = a as Data;
  return typeof equals !== 'function' || Boolean(equals.call(a, b));
}
