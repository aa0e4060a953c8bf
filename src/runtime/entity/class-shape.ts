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

export const PRINTERS: readonly PropertyKey[] = ['toJSON', 'toString', 'toISOString', 'valueOf'];
const REVEALS_NOTHING: readonly PropertyKey[] = [
  ...PRINTERS,
  'constructor',
  Symbol.toPrimitive,
  Symbol.for('nodejs.util.inspect.custom'),
];

// Nothing but its source tells that a class has private state. Compilers turn `#name` into calls.
const READS_PRIVATE_STATE = /\.#[\p{L}_$]|private(?:Field)?Get|\.get\(this\)|\{\s*\[native code\]/iu;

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
