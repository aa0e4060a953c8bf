import type { ASTNode, InputObjectTypeDefinitionNode } from 'graphql';
import type { Operation } from '../model/model.js';
import type { InputKind, Mode } from './options.js';

/** Something that the user wrote, with its place when it came from SDL. */
export interface Written<T = string> {
  readonly value: T;
  readonly node: ASTNode | undefined;
}

export type Names = Written<readonly Written[]>;

/** What shapes one derived type. */
export interface Settings {
  readonly pick?: Names;
  readonly omit?: Names;
  readonly partial?: Names | 'all';
  readonly required?: Names | 'all';
  readonly key?: Names;
  readonly version?: Written;
  readonly merge?: Names;
}

/** One declared input, from a directive or from the config object. */
export interface Spec {
  readonly name: string;
  readonly kind: InputKind;
  readonly of: Written;
  readonly settings: Settings;
  readonly children: readonly ChildSpec[];
  readonly deep: boolean | undefined;
  /** The `input` in the user's SDL, with its extensions folded in. */
  readonly definition: InputObjectTypeDefinitionNode | undefined;
}

export interface ChildSpec extends Settings {
  readonly of: Written;
  readonly field?: Written;
  readonly name?: Written;
  readonly use?: Written;
  readonly mode?: Written<Mode>;
  readonly allow?: Written<readonly Written<Operation>[]>;
  readonly extract?: Names;
  readonly exclude?: Names;
  readonly discriminator?: Written;
  readonly tag?: Written;
}

export function has(names: Names | 'all' | undefined, name: string): boolean {
  if (names === undefined) return false;
  return names === 'all' || names.value.some((written) => written.value === name);
}

const NONE: readonly Written[] = [];

export function listed(names: Names | 'all' | undefined): readonly Written[] {
  return names === undefined || names === 'all' ? NONE : names.value;
}
