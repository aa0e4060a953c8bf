import type { ChildSpec } from '../../config/spec.js';
import { suggest } from '../../model/suggest.js';
import { coordinate, type SourceField, type SourceType } from '../source/source-type.js';
import type { Context, Member } from './draft-input.js';
import { isSingle } from './keys.js';

interface Candidate {
  readonly type: SourceType;
  readonly settings: ChildSpec | undefined;
  readonly isEntity: boolean;
  readonly isOpen: boolean;
}

/** Works out how each member of a union is told from the others on a stored object. */
export function findDiscriminators(
  union: SourceType,
  candidates: readonly Candidate[],
  context: Context,
): Member[] {
  const taken = new Map<string, SourceType>();
  return candidates.map((candidate) => {
    const { type, settings, isEntity } = candidate;
    const tag = settings?.tag?.value ?? type.name;
    const discriminator = findField(candidate, context);
    if (discriminator) {
      const mark = `${discriminator.property} ${tag}`;
      const other = taken.get(mark);
      if (other) {
        const message = `${other.name} and ${type.name} of ${union.name} both have the tag "${tag}". Give each its own.`;
        context.problems.add(
          'INVALID_DISCRIMINATOR',
          message,
          (settings?.tag ?? settings?.discriminator)?.node,
        );
      }
      taken.set(mark, type);
    }
    return { type, isEntity, discriminator, tag: storedTag(tag, discriminator) };
  });
}

/** A tag is written as a string, and stored as its field's type. */
function storedTag(tag: string, field: SourceField | undefined): Member['tag'] {
  if (field?.type === 'Int' && /^-?\d+$/.test(tag)) return Number(tag);
  return field?.type === 'Boolean' && /^(true|false)$/.test(tag) ? tag === 'true' : tag;
}

function findField(
  { type, settings, isOpen }: Candidate,
  { types, problems }: Context,
): SourceField | undefined {
  const name = settings?.discriminator;
  const field = name && types.fieldsOf(type).get(name.value);
  if (!isOpen) return field;
  const refuse = (message: string, node = name?.node): undefined => {
    problems.add('INVALID_DISCRIMINATOR', message, node);
  };
  if (!name) {
    const message = `${type.name} has a tag but no discriminator. Add discriminator: "…" to the config of its union.`;
    return settings?.tag && refuse(message, settings.tag.node);
  }
  if (!field) {
    const hint = suggest(name.value, types.fieldsOf(type).keys()) || ' Name a field that every member has.';
    return refuse(`${type.name} has no field "${name.value}" to be its discriminator.${hint}`);
  }
  if (!isSingle(field)) {
    return refuse(
      `"${coordinate(field)}" cannot be a discriminator. Name a field that holds one scalar or enum value.`,
    );
  }
  // A written tag may be an internal enum value, which the SDL does not show.
  const values = field.target?.nodes.flatMap((node) => ('values' in node && node.values) || []) ?? [];
  if (!settings.tag && values.length > 0 && !values.some((value) => value.name.value === type.name)) {
    const fix = `Add a config { of: "${type.name}", tag: "…" }.`;
    const hint = suggest(
      type.name,
      values.map((value) => value.name.value),
    );
    return refuse(
      `"${coordinate(field)}" is the discriminator, but ${field.type} has no value ${type.name}. ${fix}${hint}`,
    );
  }
  return field;
}
