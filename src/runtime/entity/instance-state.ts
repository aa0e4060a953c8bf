import { type Data, isData, isPlainData } from '../../model/data.js';

/** An object of some class, as opposed to a plain one or an array. */
export function isInstance(value: unknown): value is Data {
  return isData(value) && !isPlainData(value);
}

/** What a class declares, with those that it extends, up to `Object` or a built-in that is known here. */
export interface ClassShape {
  readonly getters: readonly PropertyKey[];
  readonly setters: readonly PropertyKey[];
  /** It keeps state that no property shows: in `#private` fields, a WeakMap or the engine. */
  readonly hasPrivateState: boolean;
  /** It has methods that may give out more than its getters and printers do. */
  readonly hasOtherMethods: boolean;
  /** Reads the state of the built-in that it is, or extends. */
  readonly builtIn: ((object: never) => unknown) | undefined;
}

type Read = NonNullable<ClassShape['builtIn']>;

// By name, as not every engine has them all, and a value may come from another realm.
const BUILT_INS = new Map<string, Read>([
  ['Date', (date: Date) => Date.prototype.getTime.call(date)],
  ['RegExp', ({ source, flags }: RegExp) => [source, flags]],
  ['Map', (map: Map<unknown, unknown>) => [...map]],
  ['Set', (set: Set<unknown>) => [...set]],
  ['ArrayBuffer', (buffer: ArrayBuffer) => new Uint8Array(buffer)],
  ['URL', String],
  ['URLSearchParams', String],
]);

const PRINTERS: readonly PropertyKey[] = ['toJSON', 'toString', 'toISOString', 'valueOf'];
const REVEALS_NOTHING: readonly PropertyKey[] = [
  ...PRINTERS,
  'constructor',
  Symbol.toPrimitive,
  Symbol.for('nodejs.util.inspect.custom'),
];

// Nothing but its source tells that a class has private state. Compilers turn `#name` into calls.
const READS_PRIVATE_STATE = /\.#[\p{L}_$]|private(?:Field)?Get|\.get\(this\)|\{\s*\[native code\]/iu;

const ITSELF = Symbol('itself');

const shapes = new WeakMap<object, ClassShape>();

export function classShapeOf(instance: object): ClassShape {
  const prototype: object = Object.getPrototypeOf(instance);
  const shape = shapes.get(prototype) ?? readShape(prototype);
  shapes.set(prototype, shape);
  return shape;
}

function readShape(prototype: object): ClassShape {
  const getters: PropertyKey[] = [];
  const setters: PropertyKey[] = [];
  let hasPrivateState = false;
  let hasOtherMethods = false;
  let builtIn: Read | undefined;
  for (let at = prototype; Object.getPrototypeOf(at) !== null; at = Object.getPrototypeOf(at)) {
    builtIn = builtInOf(at);
    if (builtIn) break;
    for (const [key, { get, set, value }] of descriptorsOf(at)) {
      if (get) getters.push(key);
      if (set) setters.push(key);
      hasPrivateState ||= readsPrivateState(get ?? value);
      hasOtherMethods ||= typeof value === 'function' && !REVEALS_NOTHING.includes(key);
    }
    if (Object.hasOwn(at, 'constructor'))
      hasOtherMethods ||= descriptorsOf(at.constructor).some(([, { value }]) => readsPrivateState(value));
  }
  return { getters, setters, hasPrivateState, hasOtherMethods, builtIn };
}

function builtInOf(prototype: object): Read | undefined {
  const tag = Object.getOwnPropertyDescriptor(prototype, Symbol.toStringTag)?.value;
  if (typeof tag === 'string') return tag.startsWith('Temporal.') ? String : BUILT_INS.get(tag);
  const { name } = prototype.constructor ?? {};
  const isUntagged = (name === 'Date' || name === 'RegExp') && Object.hasOwn(prototype, 'constructor');
  return isUntagged ? BUILT_INS.get(name) : undefined;
}

function readsPrivateState(method: unknown): boolean {
  return typeof method === 'function' && READS_PRIVATE_STATE.test(Function.prototype.toString.call(method));
}

export function descriptorsOf(object: object): [string | symbol, PropertyDescriptor][] {
  return Reflect.ownKeys(object).map((key) => [key, Object.getOwnPropertyDescriptor(object, key) ?? {}]);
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
