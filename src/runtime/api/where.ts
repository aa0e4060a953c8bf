type Comparable = string | number | bigint | boolean | Date | Uint8Array;

/** What a property may be compared with. A key may come as a GraphQL string, and a relation goes by its key. */
type Condition<Held> = unknown extends Held
  ? Comparable | { toFixed(): string } | null
  : Held extends null | undefined
    ? null
    : Held extends number | bigint
      ? Held | string
      : Held extends Comparable
        ? Held
        : Held extends Iterable<unknown> | ((...args: never[]) => unknown)
          ? never
          : Held extends { toFixed(): string }
            ? Held | string | number
            : string | number | bigint;

type ConditionOn<Entity, Name> = Entity extends unknown
  ? Name extends keyof Entity
    ? Condition<Entity[Name]>
    : never
  : never;

/** `Given`, if each of its members is an equality that `Entity` can have. `undefined` is none. */
export type Where<Given, Entity> = Given & {
  readonly [Name in keyof Given]-?: ConditionOn<Entity, Name>;
} & ([keyof Given] extends [never] ? never : unknown);
