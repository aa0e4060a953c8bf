import type { Shape, Use, Written } from './entity-types.js';

/** What the compiler shows in place of an entity's type, when a property does not suit the input. */
export interface WrongEntity<Fault> {
  readonly 'does not suit the input': Fault;
}

/**
 * Names the properties of `Entity` that keep it from its `Shape`. The compiler's own account starts with the whole
 * of both types and ends many lines down, so this one is spelled out where its first line shows it.
 */
export type Faults<Entity, Slots, U extends Use> =
  Search<Step<Entity, Slots, ''>, U, []> extends infer Found
    ? [Found] extends [never]
      ? Shape<Entity, Slots, U>
      : WrongEntity<Found>
    : never;

interface Step<Entity, Slots, Path extends string> {
  readonly entity: Entity;
  readonly slots: Slots;
  readonly path: Path;
}

/** Level by level, as types may refer to each other for ever. It stops at the first that has a fault. */
type Search<Level, U extends Use, Depth extends readonly unknown[]> = [Level] extends [never]
  ? never
  : Depth['length'] extends 8
    ? never
    : Inspect<Level, U> extends infer Found
      ? [Exclude<Found, AnyStep>] extends [never]
        ? Search<Found, U, [...Depth, unknown]>
        : Exclude<Found, AnyStep>
      : never;

type AnyStep = Step<unknown, unknown, string>;

/** The faults of one entity's own properties, and a `Step` for each relation that holds one further down. */
type Inspect<Level, U extends Use> =
  Level extends Step<infer Entity, infer Slots, infer Path>
    ? Entity extends unknown
      ? Slots extends { readonly '#members': infer Members }
        ? Entity extends { readonly __typename?: infer Name extends keyof Members }
          ? Step<Entity, Members[Name], Path>
          : never
        : {
            [Name in keyof Slots & string]: Entity extends Shape<Entity, Pick<Slots, Name>, U>
              ? never
              : Name extends keyof Entity
                ? InspectProperty<Entity[Name], Slots[Name], `${Path}${Name}`>
                : { property: `${Path}${Name}`; is: 'missing'; mustHold: Needed<Slots[Name]> };
          }[keyof Slots & string]
      : never
    : never;

type InspectProperty<Held, S, Path extends string> = [S, null] extends
  | [{ readonly null: true }, Held]
  | [{ readonly null?: never } & object, null]
  ? S extends { readonly one: infer Slots }
    ? Descend<Held, Unwrapped<NonNullable<Held>>, S, Slots, Path>
    : S extends { readonly many: infer Slots }
      ? Descend<Held, NonNullable<Held> extends object ? Items<NonNullable<Held>> : never, S, Slots, Path>
      : { property: Path; is: Held; mustHold: Needed<S> }
  : { property: Path; is: Held; mustHold: Held | null };

type Descend<Held, Related, S, Slots, Path extends string> = [Extract<Related, object>] extends [never]
  ? { property: Path; is: Held; mustHold: Needed<S> }
  : Step<Related, Slots, `${Path}.`>;

type Unwrapped<Held> = Held extends { unwrap(): infer Entity } ? Entity : Held;

type Items<Held> =
  Held extends Iterable<infer Item>
    ? Item extends readonly unknown[]
      ? Items<Item>
      : NonNullable<Item>
    : never;

type Needed<S> = S extends { readonly value: infer Value }
  ? unknown extends Value
    ? unknown
    : // Put together anew, or the compiler prints it as `InputMaybe<T>`.
      Exclude<Written<Value>, null> | Extract<Written<Value>, null>
  : S extends { readonly many: unknown }
    ? object[]
    : S extends { readonly one: unknown }
      ? object
      : unknown;
