import { type Data, isData } from '../../model/data.js';
import { classShapeOf, descriptorsOf } from './class-shape.js';
import { isBigNumber, isBson } from './client-form.js';
import { isInstance } from './instance-state.js';
import { isMongooseDocument } from './mongoose.js';

/* A JSON object need not be stored as a plain one: a Map, a subdocument or an instance may hold its members. */

// What is stored, whatever the schema's own toObject options would add or hide.
const AS_STORED = {
  aliases: false,
  depopulate: true,
  flattenMaps: true,
  flattenObjectIds: false,
  getters: false,
  minimize: false,
  transform: false,
  useProjection: false,
  virtuals: false,
};

/** The members of a Map with string keys, or of a Mongoose subdocument or nested path. Anything else as it is. */
export function unwrapJson(value: unknown): unknown {
  if (!isInstance(value)) return value;
  // A nested path is there even where the document has nothing in it.
  if (isMongooseDocument(value)) return value.toObject(AS_STORED) ?? {};
  if (!(value instanceof Map) || classShapeOf(value).hasPrivateState) return value;
  for (const key of value.keys()) if (typeof key !== 'string') return value;
  return Object.fromEntries(value);
}

/** Whether a stored value has members to merge into. A date, bytes or a number is one value, and is replaced. */
export function hasMembers(value: unknown): value is Data {
  if (!isInstance(value)) return isData(value);
  if (value instanceof Map || value instanceof Set) return true;
  return !(ArrayBuffer.isView(value) || classShapeOf(value).builtIn || isBson(value) || isBigNumber(value));
}

/** Whether an instance is no more than its own properties, so that a copy of those loses nothing. */
export function isTransparent(instance: object): boolean {
  const own = descriptorsOf(instance);
  const { hasPrivateState, getters, builtIn } = classShapeOf(instance);
  if (hasPrivateState || own.some(([, { get, set }]) => get || set)) return false;
  if (instance instanceof Map) return true;
  // A method that is an own property belongs to the original, and may close over its state.
  if (builtIn || own.some(([, { value }]) => typeof value === 'function')) return false;
  return own.length > 0 || getters.length === 0;
}

/** Whether the own properties of an instance are its JSON members, with no accessor that stands for them. */
export function isRecord(value: unknown): value is Data {
  return (
    hasMembers(value) &&
    !(value instanceof Map) &&
    isTransparent(value) &&
    classShapeOf(value).setters.length === 0
  );
}

export function unreadable(instance: object): TypeError {
  return new TypeError(
    `Cannot merge JSON into a ${instance.constructor?.name || 'class instance'}, as its members cannot all be read and copied. Store a plain object or a Map, or take the field out of "merge".`,
  );
}
