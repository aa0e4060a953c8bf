import type { PatchConfig } from '../config/options.js';

/** The names in a list, or `Otherwise` if it is only known to hold strings. */
type Named<List, Otherwise = never> = List extends readonly (infer Name)[]
  ? string extends Name
    ? Otherwise
    : Name
  : never;
type Fields<T> = {
  [K in keyof T]-?: NonNullable<T[K]> extends (...args: never[]) => unknown ? never : K;
}[keyof T];
type Chosen<T, C> = Exclude<
  C extends { readonly pick: infer List } ? Fields<T> & Named<List, string> : Fields<T>,
  C extends { readonly omit: infer List } ? Named<List> : never
>;
type Needed<C> = C extends { readonly required: infer List } ? Named<List> : never;

type Value<T> = T extends Date | Uint8Array | string | number | boolean | bigint
  ? T
  : T extends Promise<infer Loaded>
    ? Value<Loaded>
    : T extends Iterable<infer Item>
      ? Value<Item>[]
      : T extends object
        ? { [K in Fields<T>]?: Value<T[K]> | null } & { _remove?: boolean | null }
        : T;

/** What a client may send, as far as the class and the config's `pick`, `omit` and `required` tell. */
export type InputOf<T, C extends PatchConfig> = {
  [K in Exclude<Chosen<T, C>, Needed<C>>]?: Value<T[K]> | null;
} & { [K in Chosen<T, C> & Needed<C>]: Value<NonNullable<T[K]>> };
