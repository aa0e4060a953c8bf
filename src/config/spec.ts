import type { ASTNode, InputObjectTypeDefinitionNode } from 'graphql';
import type { Operation } from '../model/model.js';
import type { InputKind, Mode, WriteOp } from './options.js';

/** Something that the user wrote, with its place when it came from SDL. */
export interface Written<T = string> {
  readonly value: T;
  readonly node: ASTNode | undefined;
}

export type NameList = Written<readonly Written[]>;

/** What shapes one derived type. */
export interface Settings {
  readonly pick?: NameList;
  readonly omit?: NameList;
  readonly partial?: NameList | 'all';
  readonly required?: NameList | 'all';
  readonly key?: NameList;
  readonly version?: Written;
  readonly merge?: NameList;
}

/** One declared input, from a directive or from the config object. */
export interface Spec {
  readonly name: string;
  readonly kind: InputKind;
  readonly of: Written;
  readonly settings: Settings;
  readonly children: readonly ChildSpec[];
  readonly deep: boolean | undefined;
  /** By body field. */
  readonly writes: ReadonlyMap<string, WriteSpec>;
  /** The `input` in the user's SDL, with its extensions folded in. */
  readonly definition: InputObjectTypeDefinitionNode | undefined;
}

/** What `@writes` says about one body field. */
export interface WriteSpec {
  /** The body field, as `Input.field`. */
  readonly subject: string;
  readonly field: Written;
  readonly op?: Written<WriteOp>;
  readonly by?: Written;
  readonly createMissing?: Written<boolean>;
}

export interface ChildSpec extends Settings {
  readonly of: Written;
  readonly field?: Written;
  readonly name?: Written;
  readonly use?: Written;
  readonly mode?: Written<Mode>;
  readonly allow?: Written<readonly Written<Operation>[]>;
  readonly position?: Written;
  readonly extract?: NameList;
  readonly exclude?: NameList;
  readonly discriminator?: Written;
  readonly tag?: Written;
}

export function has(names: NameList | 'all' | undefined, name: string): boolean {
  if (names === undefined) return false;
  return names === 'all' || names.value.some((written) => written.value === name);
}

const NONE: readonly Written[] = [];

export function listed(names: NameList | 'all' | undefined): readonly Written[] {
  return names === undefined || names === 'all' ? NONE : names.value;
}
