import { type GraphQLNamedType, GraphQLScalarType } from 'graphql';
import type { PatchConfig } from '../config/options.js';
import type { Patch, PatchTypes } from '../runtime/api/patch.js';
import type { InputOf } from './input-of.js';

type Class<T> = abstract new (...args: never[]) => T;

interface Types<Entity, Input> extends PatchTypes {
  readonly input: Input;
  readonly checked: Input;
  readonly entity: Entity;
  readonly types: Record<string, object>;
}

/** Stands for a derived input wherever Nest takes a type: `@Args('input', { type: () => OrderPatch })`. */
export interface PatchInput<Entity, Input> extends GraphQLScalarType {
  /** Only a type, for the parameter: `input: typeof OrderPatch.Input`. */
  readonly Input: Input;
  /** Its `Patch`, once Nest has built the schema. */
  readonly patch: Patch<Types<Entity, Input>>;
}

export interface Declaration {
  readonly source: () => unknown;
  readonly config: PatchConfig | undefined;
  patch?: Patch | undefined;
}

const DECLARATION = 'graphqlPatchInput';

/**
 * `@patch` for a code-first class.
 * @example const OrderPatch = patchInput('OrderPatch', () => Order, { children: [{ of: 'Line' }] });
 */
export function patchInput<Entity extends object, const Config extends PatchConfig = Record<never, never>>(
  name: string,
  source: () => Class<Entity>,
  config?: Config,
): PatchInput<Entity, InputOf<Entity, Config>> {
  const declaration: Declaration = { source, config };
  const notDerived = (): never => {
    throw new TypeError(
      `${name} has not been derived. Give GraphQLModule the option transformSchema: transformNestSchema, use ${name} as the type of an argument, and wait until the app has started.`,
    );
  };
  // A scalar until it is derived: Nest refuses an input class with no fields, and a ValidationPipe would empty it.
  const placeholder: GraphQLScalarType = new GraphQLScalarType({
    name,
    parseValue: notDerived,
    // A function, because tools that merge schemas deep-copy the objects in `extensions`.
    extensions: { [DECLARATION]: () => declaration },
  });
  return Object.defineProperty(placeholder, 'patch', {
    get: () => declaration.patch ?? notDerived(),
  }) as PatchInput<Entity, InputOf<Entity, Config>>;
}

/** What `patchInput` was given, if it made this type. */
export function declarationOf(type: unknown): Declaration | undefined {
  const extensions = (type as GraphQLNamedType | undefined)?.extensions;
  return (extensions?.[DECLARATION] as (() => Declaration) | undefined)?.();
}
