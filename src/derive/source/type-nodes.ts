import { Kind, type NameNode, type TypeNode } from 'graphql';

const NO_LEVELS: readonly boolean[] = [];

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

export function namedType(type: TypeNode): string {
  let node = type;
  while (node.kind !== Kind.NAMED_TYPE) node = node.type;
  return node.name.value;
}

export function nullable(type: TypeNode): Exclude<TypeNode, { kind: typeof Kind.NON_NULL_TYPE }> {
  return type.kind === Kind.NON_NULL_TYPE ? type.type : type;
}

export function withNullability(type: TypeNode, nonNull: boolean): TypeNode {
  if (!nonNull) return nullable(type);
  return type.kind === Kind.NON_NULL_TYPE ? type : { kind: Kind.NON_NULL_TYPE, type };
}

/** One entry per list level, outermost first: whether its items are non-null. */
export function listLevels(type: TypeNode): readonly boolean[] {
  let node = nullable(type);
  if (node.kind === Kind.NAMED_TYPE) return NO_LEVELS;
  const levels: boolean[] = [];
  for (; node.kind === Kind.LIST_TYPE; node = nullable(node.type)) {
    levels.push(node.type.kind === Kind.NON_NULL_TYPE);
  }
  return levels;
}

export function typeNode(name: string, levels: readonly boolean[] = NO_LEVELS): TypeNode {
  return levels.reduceRight<TypeNode>(
    (item, nonNull) => ({ kind: Kind.LIST_TYPE, type: withNullability(item, nonNull) }),
    { kind: Kind.NAMED_TYPE, name: nameNode(name) },
  );
}
