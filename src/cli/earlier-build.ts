import {
  type DefinitionNode,
  type DocumentNode,
  isTypeDefinitionNode,
  Kind,
  OperationTypeNode,
  print,
} from 'graphql';

const ROOT_TYPES: readonly string[] = Object.values(OperationTypeNode);

/**
 * Whether a file is an earlier build of this schema, and not a hand-written part of it. A build carries no
 * mark, but it repeats what the sources define, while a source adds to it.
 */
export function isEarlierBuild(
  text: string,
  old: DocumentNode | undefined,
  built: DocumentNode,
  derivedNames: ReadonlySet<string>,
): boolean {
  // By text, so that a build with the markers of a merge conflict can be made again.
  const hasDerivedInput = [...text.matchAll(/^input (\w+)/gm)].some(([, name = '']) =>
    derivedNames.has(name),
  );
  if (!old) return hasDerivedInput && /^<{7} /m.test(text);
  // A build also has the types that its inputs are derived from.
  if (old.definitions.every((node) => 'name' in node && derivedNames.has(node.name?.value ?? '')))
    return false;
  // Inputs come and go with a directive, so they count only where there is nothing else.
  const others = old.definitions
    .filter(({ kind }) => kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION)
    .flatMap(namesIn);
  const names = others.length > 0 ? others : old.definitions.flatMap(namesIn);
  const current = new Set(built.definitions.flatMap(namesIn));
  const kept = names.filter((name) => current.has(name)).length;
  const isAsPrinted = text === `${print(old)}\n`;
  const isMostlyKept = kept > 0 && kept * 2 >= names.length;
  // Any two signs will do: a formatter may have been over it, or its inputs or types may have been renamed.
  return [hasDerivedInput, isAsPrinted, isMostlyKept].filter(Boolean).length >= 2;
}

/** Sources repeat scalars and root types among themselves, so a root type counts by its fields. */
function namesIn(node: DefinitionNode): string[] {
  if (!isTypeDefinitionNode(node) || node.kind === Kind.SCALAR_TYPE_DEFINITION) return [];
  const name = node.name.value;
  if (node.kind !== Kind.OBJECT_TYPE_DEFINITION || !ROOT_TYPES.includes(name.toLowerCase())) return [name];
  return (node.fields ?? []).map((field) => `${name}.${field.name.value}`);
}
