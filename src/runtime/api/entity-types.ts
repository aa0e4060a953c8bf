/** The shape of a property that is too narrow, which nothing has. */
export interface CannotHold<Value> {
  readonly 'the input may write': Value;
}

/** An `object` is written to as it is. A `row` is saved through an adapter, and read back from its store. */
export type Use = 'object' | 'row';

/**
 * What `Entity` must be for an input to be applied to it: each property that `Slots` names exists,
 * and can hold all that the input may write. Generated code describes a property as `{ value: T }` (with `id: true` for an ID),
 * `{ one: Slots }` or `{ many: Slots }` (with `null: true` if it can be cleared), or `{ present: true }`.
 */
export type Shape<Entity, Slots, U extends Use = 'object'> = unknown extends Slots
  ? unknown
  : Slots extends { readonly '#members': infer Members }
    ? MemberShape<Entity, Members, U>
    : Entity extends unknown
      ? {
          readonly [Name in keyof Slots & keyof Entity]?: PropertyShape<Entity[Name], Slots[Name], U>;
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
type MemberShape<Entity, Members, U extends Use> = Entity extends unknown
  ? '__typename' extends keyof Entity
    ? NonNullable<Entity['__typename']> extends keyof Members
      ? Shape<Entity, Members[NonNullable<Entity['__typename']>], U>
      : AnyMemberShape<Entity, Members, U>
    : AnyMemberShape<Entity, Members, U>
  : never;

type AnyMemberShape<Entity, Members, U extends Use> = {
  [Name in keyof Members]: Shape<Entity, Members[Name], U>;
}[keyof Members];

type PropertyShape<Held, S, U extends Use> = unknown extends Held
  ? unknown
  : AnyJson extends Held
    ? unknown
    : S extends { readonly value: infer Value }
      ? [Written<Value>] extends [U extends 'row' ? Held | Spelling<Held, S> : Held]
        ? unknown
        : CannotHold<Value>
      : S extends { readonly one: infer Slots }
        ? OrNull<Held, S, OneShape<NonNullable<Held>, Slots, U>>
        : S extends { readonly many: infer Slots }
          ? OrNull<Held, S, ListShape<NonNullable<Held>, Slots, U>>
          : unknown;

/** A property that takes all of these is a JSON column, such as Prisma's `JsonValue`. */
type AnyJson = string | number | boolean | null | string[] | { property: string };

/** What else a store takes for a column, and gives back as `Held`. An ID is a string also in a number column. */
type Spelling<Held, S> = Held extends readonly (infer Item)[]
  ? (Item | Spelling<Item, S>)[]
  : Held extends bigint | { toDecimalPlaces(): unknown }
    ? string | number
    : Held extends Date
      ? string
      : Held extends number
        ? S extends { readonly id: true }
          ? string
          : never
        : never;

type OrNull<Held, S, Rest> = S extends { readonly null: true }
  ? null extends Held
    ? Rest | null | undefined
    : CannotHold<null>
  : Rest | null | undefined;

// An ORM may wrap a related entity in a reference.
type OneShape<Held, Slots, U extends Use> = Held extends { unwrap(): infer Entity }
  ? { unwrap(): Shape<Entity, Slots, U> }
  : Shape<Held, Slots, U>;

// Iterable, not array, so that an ORM's collection fits.
type ListShape<Held, Slots, U extends Use> =
  Held extends Iterable<infer Item>
    ? Iterable<
        | (NonNullable<Item> extends readonly unknown[]
            ? ListShape<NonNullable<Item>, Slots, U>
            : Shape<NonNullable<Item>, Slots, U>)
        | null
        | undefined
      >
    : CannotHold<unknown[]>;

/** Lists are copied as they are written, so a readonly one fits a mutable property. */
export type Written<Value> = unknown extends Value ? never : Copied<Parsed<Value>>;

type Copied<Value> = Value extends readonly (infer Item)[] ? Written<Item>[] : Exclude<Value, undefined>;

/** A scalar typed `Date | string` serializes either, but what it parses is a `Date`. So too for a URL and for bytes. */
type Parsed<Value> = [
  Extract<Value, Date | Uint8Array | { readonly href: string; toJSON(): string }>,
] extends [never]
  ? Value
  : Exclude<Value, string | number>;

/** `T` with every field optional, at every depth. */
export type Draft<T> = T extends readonly (infer Item)[]
  ? readonly Draft<Item>[]
  : T extends Date | ((...args: never[]) => unknown)
    ? T
    : T extends object
      ? { readonly [Name in keyof T]?: Draft<T[Name]> | undefined }
      : T;
