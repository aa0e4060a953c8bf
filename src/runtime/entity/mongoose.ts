import { type Data, entryOf, isPlainData } from '../../model/data.js';
import type { Storage } from '../api/adapter.js';

/*
 * A Mongoose document needs no adapter, but it fills in defaults, casts, and drops in silence what it
 * does not like. This asks its schema beforehand. Nothing here imports Mongoose.
 */

interface Schema {
  readonly paths: Readonly<Record<string, SchemaType>>;
  readonly aliases: Readonly<Record<string, string>>;
  readonly options: {
    readonly strict?: unknown;
    readonly discriminatorKey: string;
    readonly versionKey?: unknown;
  };
  readonly discriminators?: Readonly<Record<string, Schema>>;
  readonly discriminatorMapping?: { readonly value: unknown };
  pathType(path: string): 'real' | 'virtual' | 'nested' | 'adhocOrUndefined';
  virtualpath(path: string): { readonly setters: readonly unknown[] };
}

interface SchemaType {
  readonly instance?: string;
  readonly schema?: Schema;
  readonly defaultValue?: unknown;
  readonly setters: readonly unknown[];
  readonly options: { readonly immutable?: unknown; readonly ref?: unknown };
  getEmbeddedSchemaType?(): SchemaType | undefined;
  cast(value: unknown): unknown;
}

/** A document, a subdocument, or the live view that a document gives of a nested path. */
export interface MongooseDocument extends Data {
  readonly schema: Schema;
  readonly $__: {
    readonly getters?: Data;
    readonly selected?: Data;
    readonly validationError?: { readonly errors: Data } | null;
  };
  readonly isNew: boolean;
  readonly $__isNested?: true;
  readonly $__parent?: MongooseDocument;
  readonly _doc: Data;
  /** A subdocument's path from the top. */
  $__fullPath?(path: string): string;
  ownerDocument(): MongooseDocument;
  isSelected(path: string): boolean;
  set(path: string, value: unknown): void;
  init(stored: unknown): void;
  increment(): void;
  $markValid(path: string): void;
  $createModifiedPathsSnapshot?(): unknown;
  $restoreModifiedPathsSnapshot?(snapshot: unknown): void;
  toObject(options?: object): Data | null | undefined;
  toJSON(): unknown;
}

/** Where an object's properties are in a schema. */
export interface Paths {
  readonly schema: Schema;
  readonly prefix: string;
}

export function isMongooseDocument(value: unknown): value is MongooseDocument {
  return typeof value === 'object' && value !== null && '$__' in value && 'toObject' in value;
}

export function isMongooseMap(value: object): boolean {
  return '$isMongooseMap' in value;
}

export function isView(value: unknown): value is MongooseDocument {
  return isMongooseDocument(value) && value.$__isNested === true;
}

/** The paths of a document, or of an object that stands, or will stand, in a property of one. */
export function pathsOf(object: Data, outer?: Paths, property = ''): Paths | undefined {
  if (isMongooseDocument(object)) {
    // All views of a document share one `nestedPath`, so only the cache that holds them tells which this is.
    const views = object.$__isNested ? Object.entries(object.$__.getters ?? {}) : [];
    const [path] = views.find(([, view]) => view === object) ?? [];
    return { schema: object.schema, prefix: path ? `${path}.` : '' };
  }
  if (!outer) return undefined;
  const path = pathIn(outer, property);
  if (outer.schema.pathType(path) === 'nested') return { schema: outer.schema, prefix: `${path}.` };
  const base = itemType(outer, property)?.schema;
  const schema = base?.discriminators
    ? Object.values(base.discriminators).find(
        ({ discriminatorMapping }) => discriminatorMapping?.value === object[base.options.discriminatorKey],
      )
    : base;
  return schema && { schema, prefix: '' };
}

/** What `Adapter.describe` would say. */
export function describePath(paths: Paths, object: Data, property: string, isNew: boolean): Storage {
  const { schema } = paths;
  const path = pathIn(paths, property);
  const hasDefault = ([name, type]: [string, SchemaType]): boolean =>
    name.startsWith(`${path}.`) && type.defaultValue !== undefined;
  switch (schema.pathType(path)) {
    case 'nested':
      return Object.entries(schema.paths).some(hasDefault) ? 'default' : 'column';
    case 'virtual':
      return schema.virtualpath(path).setters.length > 0 ? 'default' : 'none';
    case 'adhocOrUndefined':
      return schema.options.strict === false && isPlainData(object) ? 'column' : 'none';
    default: {
      const { options, defaultValue } = entryOf(schema.paths, path) ?? {};
      const immutable = options?.immutable || path === '_id';
      if (!isNew && (typeof immutable === 'function' ? immutable.call(object, object) : immutable))
        return 'none';
      return defaultValue === undefined ? 'column' : 'default';
    }
  }
}

/** `id` is only a getter for `_id`. */
export function keyProperty({ schema, prefix }: Paths, property: string): string {
  return property === 'id' && prefix === '' && schema.pathType('id') !== 'real' ? '_id' : property;
}

const PLAIN_CASTS = /^(String|Number|Date|Boolean|ObjectId|UUID|Buffer|BigInt|Decimal128|Int32|Double)$/;

/** False if Mongoose would fail to cast a scalar, and keep the old one. What a setter makes of it cannot be known. */
export function isCastable(paths: Paths, property: string, value: unknown): boolean {
  const type = itemType(paths, property);
  if (type?.instance === 'Map') {
    const entries = value instanceof Map ? [...value] : Object.entries(value ?? {});
    return entries.every(([key, each]) => !/^\$|\./.test(key) && isCastable(paths, `${property}.$*`, each));
  }
  // Mongoose gives `_id` a setter that changes nothing.
  if (!type || (type.setters.length > 0 && property !== '_id') || !PLAIN_CASTS.test(type.instance ?? ''))
    return true;
  try {
    for (const each of [value].flat(Number.POSITIVE_INFINITY)) if (each != null) type.cast(each);
    return true;
  } catch {
    return false;
  }
}

/** Whether a path holds the `_id`s of other documents. */
export function isRef(paths: Paths, property: string): boolean {
  return itemType(paths, property)?.instance === 'ObjectId';
}

/** Whether the query left a path out, or some items of its list. Any other that is `undefined` is empty in the database. */
export function isUnselected(paths: Paths, object: Data, property: string): boolean {
  if (!isMongooseDocument(object)) return false;
  const [top, path] = fromTop(paths, object, property);
  return !top.isSelected(path) || isSliced(paths, object, property);
}

/** Whether the query took only some items of a list. */
export function isSliced(paths: Paths, object: Data, property: string): boolean {
  if (!isMongooseDocument(object)) return false;
  const [{ $__ }, path] = fromTop(paths, object, property);
  const how = entryOf($__.selected, path);
  return (
    (isPlainData(how) && ('$slice' in how || '$elemMatch' in how)) ||
    Boolean(entryOf($__.selected, `${path}.$`))
  );
}

/** The top-level document, and a property's path as a projection names it. */
function fromTop(paths: Paths, object: MongooseDocument, property: string): [MongooseDocument, string] {
  const [owner, path] = [ownerOf(object), pathIn(paths, property)];
  return [owner.ownerDocument(), (owner.$__fullPath?.(path) ?? path).replace(/\.\d+(?=\.)/g, '')];
}

/** A path that the query left out of the items of a list. */
export function unselectedItemPath(paths: Paths, object: Data, property: string): string | undefined {
  const names = Object.keys(itemType(paths, property)?.schema?.paths ?? {});
  return names.find((name) => isUnselected(paths, object, `${property}.${name}`));
}

/** The document or subdocument that a view of a nested path belongs to. */
export function ownerOf(object: MongooseDocument): MongooseDocument {
  return object.$__isNested && object.$__parent ? ownerOf(object.$__parent) : object;
}

/** A document gives a view of a nested path even where it has nothing there. */
export function orEmpty(value: unknown): unknown {
  const json = isView(value) ? value.toJSON() : value;
  return json === null ? null : value;
}

/** What a property holds now, in a form that later writes to the document leave alone. */
export function detached(value: unknown): unknown {
  if (Array.isArray(value)) return Array.from(value);
  return isView(value) ? value.toObject() : value;
}

export function pathIn({ schema, prefix }: Paths, property: string): string {
  return entryOf(schema.aliases, prefix + property) ?? prefix + property;
}

/** The type of a path, or of its items. */
function itemType(paths: Paths, property: string): SchemaType | undefined {
  let type = entryOf(paths.schema.paths, pathIn(paths, property));
  while (type?.instance === 'Array' && !type.schema) type = type.getEmbeddedSchemaType?.();
  return type;
}
