import type {
  FieldDefinitionNode,
  InputValueDefinitionNode,
  TypeDefinitionNode,
  TypeExtensionNode,
} from 'graphql';

export interface SourceType {
  readonly name: string;
  readonly kind: 'object' | 'input' | 'union' | 'interface' | 'scalar' | 'enum';
  /** The definition, then its extensions. Empty for a built-in scalar. */
  readonly nodes: (TypeDefinitionNode | TypeExtensionNode)[];
  readonly interfaces: string[];
  readonly members: string[];
  /** The access directive that keeps fields of this type out of inputs unless picked. */
  guard: string | undefined;
  /** These are worked out on first use. */
  fields: readonly SourceField[] | undefined;
  fieldsByName: ReadonlyMap<string, SourceField> | undefined;
  fieldsByProperty: Map<string, SourceField[]> | undefined;
  defaultKey: readonly SourceField[] | undefined;
  /** Whether an interface has marks to hand down, once that is known. */
  hasMarks: boolean | undefined;
}

export interface SourceField {
  readonly name: string;
  readonly owner: SourceType;
  readonly node: FieldDefinitionNode | InputValueDefinitionNode;
  readonly type: string;
  /** Absent if that is no hand-written type. */
  readonly target: SourceType | undefined;
  readonly listDepth: number;
  readonly nonNull: boolean;
  readonly hasArguments: boolean;
  readonly property: string;
  readonly readonly: boolean;
  readonly computed: boolean;
  /** The federation or access directive that keeps it out of inputs unless picked. */
  readonly guard: string | undefined;
  /** It is a connection, seen as the list of its nodes. */
  readonly isNodes?: true;
}

export const BUILT_IN_SCALARS = ['String', 'Int', 'Float', 'Boolean', 'ID'];
export function coordinate(field: SourceField): string {
  return `${field.owner.name}.${field.name}`;
}

export function isLeaf(type: SourceType | undefined): boolean {
  return type?.kind === 'scalar' || type?.kind === 'enum';
}

export function isAbstract(type: SourceType): boolean {
  return type.kind === 'union' || type.kind === 'interface';
}

export function isOneOfInput(type: SourceType): boolean {
  return (
    type.kind === 'input' &&
    type.nodes.some((node) => node.directives?.some(({ name }) => name.value === 'oneOf'))
  );
}

/** Whether an input derived from this type takes exactly one of its fields. */
export function becomesOneOf(type: SourceType): boolean {
  return isAbstract(type) || isOneOfInput(type);
}
