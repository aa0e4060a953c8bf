/** Shows up in the compiler's message when a property is too narrow. */
export interface CannotHold<Value> {
  readonly 'the input may write': Value;
}

/**
 * What `Entity` must be for an input to be applied to it: each property that `Slots` names exists,
 * and can hold all that the input may write. Generated code describes a property as `{ value: T }`,
 * `{ one: Slots }` or `{ many: Slots }` (with `null: true` if it can be cleared), or `{ present: true }`.
 */
export type Holder<Entity, Slots> = unknown extends Slots
  ? unknown
  : Slots extends { readonly '#members': infer Members }
    ? MemberHolder<Entity, Members>
    : Entity extends unknown
      ? { readonly [Name in keyof Slots & keyof Entity]?: PropertyHolder<Entity[Name], Slots[Name]> } & {
          readonly [Name in Exclude<keyof Slots, keyof Entity>]: Slots[Name];
        }
      : never;

/** An entity with a `__typename` is held to that member. Without one, any member will do. */
type MemberHolder<Entity, Members> = Entity extends unknown
  ? '__typename' extends keyof Entity
    ? NonNullable<Entity['__typename']> extends keyof Members
      ? Holder<Entity, Members[NonNullable<Entity['__typename']>]>
      : AnyMemberHolder<Entity, Members>
    : AnyMemberHolder<Entity, Members>
  : never;

type AnyMemberHolder<Entity, Members> = {
  [Name in keyof Members]: Holder<Entity, Members[Name]>;
}[keyof Members];

type PropertyHolder<Held, S> = unknown extends Held
  ? unknown
  : S extends { readonly value: infer Value }
    ? [Written<Value>] extends [Held]
      ? unknown
      : CannotHold<Value>
    : S extends { readonly one: infer Slots }
      ? OrNull<Held, S, OneHolder<NonNullable<Held>, Slots>>
      : S extends { readonly many: infer Slots }
        ? OrNull<Held, S, ListHolder<NonNullable<Held>, Slots>>
        : unknown;

type OrNull<Held, S, Rest> = S extends { readonly null: true }
  ? null extends Held
    ? Rest | null | undefined
    : CannotHold<null>
  : Rest | null | undefined;

// An ORM may wrap a related entity in a reference.
type OneHolder<Held, Slots> = Held extends { unwrap(): infer Entity }
  ? { unwrap(): Holder<Entity, Slots> }
  : Holder<Held, Slots>;

// Iterable, not array, so that an ORM's collection fits.
type ListHolder<Held, Slots> =
  Held extends Iterable<infer Item>
    ? Iterable<
        | (NonNullable<Item> extends readonly unknown[]
            ? ListHolder<NonNullable<Item>, Slots>
            : Holder<NonNullable<Item>, Slots>)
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
