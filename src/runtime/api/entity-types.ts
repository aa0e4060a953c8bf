/** Shows up in the compiler's message when a property is too narrow. */
export interface CannotHold<Value> {
  readonly 'the input may write': Value;
}

/** An `object` is written to as it is. A `row` is saved through an adapter, and read back from its store. */
export type Use = 'object' | 'row';

/**
 * What `Entity` must be for an input to be applied to it: each property that `Slots` names exists,
 * and can hold all that the input may write. Generated code describes a property as `{ value: T }`,
 * `{ one: Slots }` or `{ many: Slots }` (with `null: true` if it can be cleared), or `{ present: true }`.
 */
export type Holder<Entity, Slots, U extends Use = 'object'> = unknown extends Slots
  ? unknown
  : Slots extends { readonly '#members': infer Members }
    ? MemberHolder<Entity, Members, U>
    : Entity extends unknown
      ? {
          readonly [Name in keyof Slots & keyof Entity]?: PropertyHolder<Entity[Name], Slots[Name], U, Name>;
        } & {
          readonly [Name in Exclude<keyof Slots, keyof Entity | Unloaded<Slots, U>>]: Slots[Name];
        }
      : never;

/** Only the input says which relations a row is loaded with, so its type may lack them. */
type Unloaded<Slots, U extends Use> = U extends 'row'
  ? {
      [Name in keyof Slots]: Slots[Name] extends { readonly one: unknown } | { readonly many: unknown }
        ? Name
        : never;
    }[keyof Slots]
  : never;

/** An entity with a `__typename` is held to that member. Without one, any member will do. */
type MemberHolder<Entity, Members, U extends Use> = Entity extends unknown
  ? '__typename' extends keyof Entity
    ? NonNullable<Entity['__typename']> extends keyof Members
      ? Holder<Entity, Members[NonNullable<Entity['__typename']>], U>
      : AnyMemberHolder<Entity, Members, U>
    : AnyMemberHolder<Entity, Members, U>
  : never;

type AnyMemberHolder<Entity, Members, U extends Use> = {
  [Name in keyof Members]: Holder<Entity, Members[Name], U>;
}[keyof Members];

type PropertyHolder<Held, S, U extends Use, Name> = unknown extends Held
  ? unknown
  : AnyJson extends Held
    ? unknown
    : S extends { readonly value: infer Value }
      ? [Written<Value>] extends [U extends 'row' ? Held | Spelling<Held, Name> : Held]
        ? unknown
        : CannotHold<Value>
      : S extends { readonly one: infer Slots }
        ? OrNull<Held, S, OneHolder<NonNullable<Held>, Slots, U>>
        : S extends { readonly many: infer Slots }
          ? OrNull<Held, S, ListHolder<NonNullable<Held>, Slots, U>>
          : unknown;

/** A property that takes all of these is a JSON column, such as Prisma's `JsonValue`. */
type AnyJson = string | number | boolean | null | string[] | { property: string };

/** What else a store takes for a column, and gives back as `Held`. An ID is a string also in a number column. */
type Spelling<Held, Name> = Held extends readonly (infer Item)[]
  ? (Item | Spelling<Item, Name>)[]
  : Held extends bigint | { toDecimalPlaces(): unknown }
    ? string | number
    : Held extends Date
      ? string
      : Held extends number
        ? Name extends `${string}${'Id' | 'ID' | '_id'}${'' | 's'}`
          ? string
          : never
        : never;

type OrNull<Held, S, Rest> = S extends { readonly null: true }
  ? null extends Held
    ? Rest | null | undefined
    : CannotHold<null>
  : Rest | null | undefined;

// An ORM may wrap a related entity in a reference.
type OneHolder<Held, Slots, U extends Use> = Held extends { unwrap(): infer Entity }
  ? { unwrap(): Holder<Entity, Slots, U> }
  : Holder<Held, Slots, U>;

// Iterable, not array, so that an ORM's collection fits.
type ListHolder<Held, Slots, U extends Use> =
  Held extends Iterable<infer Item>
    ? Iterable<
        | (NonNullable<Item> extends readonly unknown[]
            ? ListHolder<NonNullable<Item>, Slots, U>
            : Holder<NonNullable<Item>, Slots, U>)
        | null
        | undefined
      >
    : CannotHold<unknown[]>;

/** Lists are copied as they are written, so a readonly one fits a mutable property. */
type Written<Value> = unknown extends Value
  ? never
  : Value extends readonly (infer Item)[]
    ? Written<Item>[]
    : Exclude<Value, undefined>;

/** `T` with every field optional, at every depth. */
export type Draft<T> = T extends readonly (infer Item)[]
  ? readonly Draft<Item>[]
  : T extends Date | ((...args: never[]) => unknown)
    ? T
    : T extends object
      ? { readonly [Name in keyof T]?: Draft<T[Name]> | undefined }
      : T;
