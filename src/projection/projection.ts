import {
  type GraphQLSchema,
  type GraphQLType,
  getNullableType,
  isAbstractType,
  isLeafType,
  isListType,
  isNonNullType,
  isSchema,
} from 'graphql';
import { type Data, entryOf, isData } from '../model/data.js';
import { DEFAULT_LIMITS } from '../model/model.js';
import { suggest } from '../model/suggest.js';
import { ROOT, step, type Trail } from '../runtime/check/trail.js';
import { Walk } from '../runtime/check/walk.js';
import { define, readProperty } from '../runtime/entity/properties.js';
import { parseLeaf } from './leaves.js';
import { memberType } from './member-type.js';
import { checkOptions, type ProjectionOptions } from './options.js';
import { type ProjectedType, type Shape, shapeOf } from './shape.js';
import { createProxy, findView, setLoaded, type View } from './view.js';

/**
 * Wraps a partly loaded document, so that reading a field which is not loaded throws
 * `NotLoadedFieldError` instead of giving `undefined`. The document itself is never changed.
 * @example
 * const user = projection<User>(schema, 'User', await users.findOne({ _id }, { projection: { name: 1 } }));
 */
export function projection<T extends object = Record<string, unknown>>(
  schema: GraphQLSchema,
  typeName: string,
  document: object,
  options: ProjectionOptions = {},
): T {
  if (!isSchema(schema)) throw new TypeError('projection takes a GraphQLSchema first.');
  const type = schema.getType(typeName);
  if (!type || isLeafType(type)) {
    throw new TypeError(
      `The schema has no object, union or interface "${typeName}".${type ? '' : suggest(typeName, Object.keys(schema.getTypeMap()))}`,
    );
  }
  if (!isData(document) || document instanceof Promise)
    throw new TypeError(`projection needs a ${typeName} document. Check that it was found and awaited.`);
  checkOptions(schema, options);
  return new Wrapper(schema, options, false).run(type, document, ROOT) as T;
}

/** Wraps one document, or one assigned value. A queue stands in for recursion, so any depth works. */
class Wrapper extends Walk {
  private readonly queue: [View, Data][] = [];
  private readonly seen = new Map<Shape, Map<Data, Data>>();
  private readonly validates: boolean;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly options: ProjectionOptions,
    private readonly isAssigned: boolean,
  ) {
    super(DEFAULT_LIMITS);
    this.validates = options.validate ?? true;
  }

  run(type: GraphQLType, value: unknown, trail: Trail): unknown {
    const result = this.wrap(type, value, trail);
    for (const [view, document] of this.queue) this.fill(view, document);
    this.finish();
    return result;
  }

  private wrap(declared: GraphQLType, value: unknown, trail: Trail): unknown {
    if (value == null) {
      if (this.validates && isNonNullType(declared))
        this.report('NULL_NOT_ALLOWED', trail, `Expected ${declared}, but found null.`);
      return value;
    }
    const type = getNullableType(declared);
    if (isLeafType(type)) {
      const parsed = this.validates ? parseLeaf(type, value, this.isAssigned) : value;
      return parsed === undefined ? this.refuse(value, trail, `Expected a value of type ${type}.`) : parsed;
    }
    if (isListType(type)) {
      if (!Array.isArray(value)) return this.refuse(value, trail, 'Expected a list.');
      return Array.from(value, (item, index) => this.wrap(type.ofType, item, step(trail, index)));
    }
    if (!isData(value)) return this.refuse(value, trail, `Expected an object of type ${type}.`);
    const member = isAbstractType(type)
      ? memberType(this.schema, type, value, this.options)
      : (type as ProjectedType);
    if (member) return this.object(shapeOf(this.schema, member), value, trail);
    return this.refuse(
      value,
      trail,
      `Cannot tell which member of ${type} this is. Load its __typename or discriminator, or pass typeOf.`,
    );
  }

  private object(shape: Shape, document: Data, trail: Trail): Data {
    if (this.isAssigned && findView(document)?.shape.type === shape.type) return document;
    const seen = this.seen.get(shape) ?? new Map<Data, Data>();
    this.seen.set(shape, seen);
    let proxy = seen.get(document);
    if (proxy) return proxy;
    const { schema, options } = this;
    const view: View = {
      shape,
      loaded: Object.create(entryOf(options.classes, shape.name)?.prototype ?? Object.prototype),
      extras: { ...findView(document)?.extras },
      trail,
      isValidated: this.validates,
      adopt: adopter(schema, options),
    };
    proxy = createProxy(view);
    seen.set(document, proxy);
    this.queue.push([view, document]);
    return proxy;
  }

  private fill(view: View, document: Data): void {
    const { shape, trail } = view;
    const defaults = entryOf(this.options.defaults, shape.name) as Data | undefined;
    const used = new Set(['__typename']);
    const keys = Object.keys(document);
    if (keys.includes('__typename')) setLoaded(view, '__typename', shape.name);
    for (const { name, property, type } of shape.fields) {
      const key = read(document, property) === undefined ? name : property;
      const own = read(document, key);
      const value = own === undefined ? entryOf(defaults, name) : own;
      used.add(key).add(property);
      // A projection, and the result of `complete`, hold one value under both names.
      if (key !== name && read(document, name) === own) used.add(name);
      if (value !== undefined) setLoaded(view, name, this.wrap(type, value, step(trail, name)));
    }
    for (const key of keys) if (!used.has(key)) define(view.extras, key, document[key]);
  }

  private refuse(value: unknown, trail: Trail, message: string): unknown {
    if (this.validates) this.report('INVALID_VALUE', trail, message);
    return value;
  }
}

// Made outside the wrapper, so that a projection does not keep the source documents alive.
function adopter(schema: GraphQLSchema, options: ProjectionOptions): View['adopt'] {
  return (field, value, trail) =>
    new Wrapper(schema, options, true).run(field.type, value, step(trail, field.name));
}

/** A document's getters count as data, and its methods do not. */
function read(document: Data, key: string): unknown {
  const value = readProperty(document, key);
  return typeof value === 'function' ? undefined : value;
}
