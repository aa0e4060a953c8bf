import { listed } from '../../config/spec.js';
import { BUILT_IN_SCALARS, isLeaf, type SourceField, type SourceType } from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';
import type { Context, DraftField, DraftInput, Scope } from './draft-input.js';
import { keyOf } from './keys.js';
import { storageFor } from './scope.js';

/** The protected field that a write to this one would change, as both are one property of the entity. */
export function protectedAlias(
  { source: field, isAskedFor }: DraftField,
  draft: DraftInput,
  context: Context,
): SourceField | undefined {
  if (!field || field.computed) return undefined;
  const aliases = context.types.aliasesOf(field);
  if (aliases.length === 0) return undefined;
  return aliases.find((other) => {
    if (other.readonly || hasRole(other, draft)) return true;
    if (other.computed) return false;
    // A field under its own guard is left out for that, and a pick lifts either guard.
    if (other.guard && other.guard !== 'requires' && !field.guard && !isAskedFor) return true;
    return exposes(field, other, context);
  });
}

/** Whether it is the key, the version or the discriminator. */
export function hasRole(field: SourceField, { key, version, request }: DraftInput): boolean {
  return key.includes(field) || field === version || field.name === request.settings.discriminator?.value;
}

/** Whether a value of this type, written whole as the client sent it, could get past a rule. */
export function hasRules(type: SourceType, scope: Scope, context: Context): boolean {
  return reaches(type, context.types, (each) => {
    const configs = scope.configs.filter(({ of }) => of.value === each.name);
    return (
      hasProtectedField(each, context.types) ||
      keyOf(each, storageFor(scope, each, configs[0]), context).length > 0 ||
      configs.some(({ pick, omit, key, version, discriminator, extract, exclude }) =>
        Boolean(pick || version || discriminator || extract || [omit, key, exclude].flatMap(listed).length),
      )
    );
  });
}

/** Whether `view` holds the same object as `original`, under a type that lacks the marks of the original's. */
function exposes(view: SourceField, original: SourceField, context: Context): boolean {
  const { types } = context;
  const pairs = new Map([['', { view, original }]]);
  for (const pair of pairs.values()) {
    const [seenAs, stored] = [pair.view.target, pair.original.target];
    if (!seenAs || !stored || seenAs === stored || isLeaf(stored)) continue;
    if (isLeaf(seenAs)) {
      // A scalar in the place of an entity is its key. In the place of a value, it may be JSON.
      const mayBeJson =
        seenAs.kind === 'scalar' &&
        !BUILT_IN_SCALARS.includes(seenAs.name) &&
        keyOf(stored, {}, context).length === 0;
      if (mayBeJson && reaches(stored, types, (each) => hasProtectedField(each, types))) return true;
      continue;
    }
    for (const inner of types.listOf(seenAs)) {
      if (isProtected(inner) || inner.computed) continue;
      for (const match of types.listOf(stored).filter(({ property }) => property === inner.property)) {
        if (isProtected(match) && !keyOf(seenAs, {}, context).includes(inner)) return true;
        pairs.set(`${seenAs.name}.${inner.name} ${stored.name}.${match.name}`, {
          view: inner,
          original: match,
        });
      }
    }
  }
  return false;
}

function isProtected({ readonly, guard }: SourceField): boolean {
  return readonly || guard !== undefined;
}

function hasProtectedField(type: SourceType, types: TypeIndex): boolean {
  return types.listOf(type).some(isProtected) || types.membersOf(type).some(({ guard }) => guard);
}

/** Whether this type, or one that it holds at any depth, passes the test. */
function reaches(start: SourceType, types: TypeIndex, test: (type: SourceType) => boolean): boolean {
  const found = new Set([start]);
  for (const type of found) {
    if (test(type)) return true;
    for (const member of types.membersOf(type)) found.add(member);
    for (const { target, computed } of types.listOf(type)) {
      if (target && !computed && !isLeaf(target) && !types.rootTypes.has(target.name)) found.add(target);
    }
  }
  return false;
}
