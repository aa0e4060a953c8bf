import { type DocumentNode, isTypeDefinitionNode, Kind, print } from 'graphql';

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
  const names = namesIn(old);
  const current = new Set(namesIn(built));
  const kept = names.filter((name) => current.has(name)).length;
  const isAsPrinted = text === `${print(old)}\n`;
  // A formatter may have been over it, or its types may have been renamed, but not both.
  if (hasDerivedInput) return isAsPrinted || (kept > 0 && kept * 2 >= names.length);
  // A source may repeat a type of another, so with its inputs renamed a build must be most of the schema.
  return isAsPrinted && kept * 2 > Math.max(names.length, current.size);
}

/** Sources repeat scalars and types among themselves, so a type counts by its fields. */
function namesIn({ definitions }: DocumentNode): string[] {
  const types = definitions
    .filter(isTypeDefinitionNode)
    .filter(({ kind }) => kind !== Kind.SCALAR_TYPE_DEFINITION);
  // Inputs come and go with a directive, so they count only where there is nothing else.
  const others = types.filter(({ kind }) => kind !== Kind.INPUT_OBJECT_TYPE_DEFINITION);
  return (others.length > 0 ? others : types).flatMap((node) => {
    const members = 'fields' in node ? node.fields : 'values' in node ? node.values : undefined;
    return members?.map(({ name }) => `${node.name.value}.${name.value}`) ?? node.name.value;
  });
}
