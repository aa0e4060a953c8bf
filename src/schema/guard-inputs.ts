import { MapperKind, mapSchema } from '@graphql-tools/utils';
import {
  defaultFieldResolver,
  type GraphQLFieldResolver,
  type GraphQLResolveInfo,
  type GraphQLSchema,
} from 'graphql';
import { entryOf } from '../model/data.js';
import type { Patches } from '../runtime/api/patch.js';
import { modelOf } from '../runtime/create-patches.js';
import { type ArgumentGuard, argumentGuards } from './argument-guards.js';
import { PATCHES_EXTENSION } from './patches-of.js';

export type Resolver = GraphQLFieldResolver<unknown, unknown>;

/**
 * Returns a schema that runs `check` on every derived input in a field's arguments before its
 * resolver, and that reads `@property` fields from their property.
 * @example
 * const { typeDefs, patches } = transform(sdl);
 * const schema = guardInputs(buildSubgraphSchema({ typeDefs, resolvers }), patches);
 */
export function guardInputs(schema: GraphQLSchema, patches: object): GraphQLSchema {
  return withPatches(schema, patches, true);
}

/**
 * The same, where the guards may be left off. `patchesOf` and `@property` work either way.
 * A field whose resolver is `fallback` has none of its own.
 */
export function withPatches(
  schema: GraphQLSchema,
  patches: object,
  isGuarded: boolean,
  fallback?: Resolver,
): GraphQLSchema {
  const model = modelOf(patches);
  if (!model)
    throw new TypeError(
      'guardInputs takes the patches from transform or from generated code, not a copy of them.',
    );
  const guardFor = isGuarded ? argumentGuards(schema, patches as Patches, model) : undefined;
  const subscription = schema.getSubscriptionType()?.name;

  const guarded = mapSchema(schema, {
    [MapperKind.OBJECT_FIELD]: (field, name, type) => {
      const property = entryOf(model.fields, `${type}.${name}`)?.property;
      const hasOwn = field.resolve !== undefined && field.resolve !== fallback;
      const resolve = hasOwn || property === undefined ? field.resolve : readProperty(property, fallback);
      const guard = guardFor?.(
        Object.entries(field.args ?? {}).map(([argument, config]) => ({ name: argument, type: config.type })),
      );
      if (!guard) return resolve === field.resolve ? field : { ...field, resolve };
      if (type === subscription) return { ...field, ...guardSubscription(guard, field.subscribe, resolve) };
      return { ...field, resolve: withGuard(guard, resolve) };
    },
  });
  guarded.extensions = { ...schema.extensions, [PATCHES_EXTENSION]: () => patches };
  return guarded;
}

function withGuard(guard: ArgumentGuard, resolve: Resolver = defaultFieldResolver): Resolver {
  return (source, args, context, info) => {
    guard(args);
    return resolve(source, args, context, info);
  };
}

/** `execute` runs a subscription's `resolve` without its `subscribe`, so both are guarded. */
function guardSubscription(
  guard: ArgumentGuard,
  subscribe: Resolver = defaultFieldResolver,
  resolve: Resolver = defaultFieldResolver,
): { subscribe: Resolver; resolve: Resolver } {
  // The same field with the same variables has the same arguments, so an event need not check them again.
  const checked = new WeakMap<object, unknown>();
  const variablesOf = ({ operation, variableValues }: GraphQLResolveInfo): object =>
    operation.variableDefinitions?.length ? variableValues : operation;
  return {
    subscribe(source, args, context, info) {
      guard(args);
      // A unit test may call a resolver without `info`.
      if (info?.operation) checked.set(variablesOf(info), info.fieldNodes[0]);
      return subscribe(source, args, context, info);
    },
    resolve(source, args, context, info) {
      if (!info?.operation || checked.get(variablesOf(info)) !== info.fieldNodes[0]) guard(args);
      return resolve(source, args, context, info);
    },
  };
}

function readProperty(property: string, read: Resolver = defaultFieldResolver): Resolver {
  return (source, args, context, info) => read(source, args, context, { ...info, fieldName: property });
}
