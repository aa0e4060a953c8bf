import type { Written } from '../../config/spec.js';
import { identifies } from '../../model/model.js';
import { type DraftInput, type FieldRule, holdsEntities, type Scope } from '../draft/draft-input.js';
import { isPosition, positionProperty } from '../draft/position.js';
import { hasRole } from '../draft/protection.js';
import { coordinate, isAbstract, type SourceField } from '../source/source-type.js';
import type { TypeIndex } from '../source/type-index.js';

/** Why `position` or `MOVE` cannot work on this field, as words that follow `Input opens "Type.field",`. */
export function findOrderFault(
  source: SourceField,
  child: DraftInput,
  rule: FieldRule,
  scope: Scope,
  types: TypeIndex,
): string | undefined {
  if (scope.configs.length === 0) return undefined;
  const branches = isAbstract(child.source) ? child.fields : [];
  const position = rule.config?.position;
  if (branches.some((branch) => branch.rule?.config?.position))
    return `with position on a member, but all members of ${source.type} share one order. Move it to a config with of: "${source.type}".`;
  const moves = rule.allow.includes('MOVE') || branches.some((branch) => branch.rule?.allow.includes('MOVE'));
  if (source.listDepth === 0 && (position || moves))
    return `with ${position ? 'position' : 'MOVE'}, which is for lists, but that field holds one ${source.type}. Remove it, or name the list with field.`;

  const items = isAbstract(child.source) ? branches.flatMap((branch) => branch.child ?? []) : [child];
  if (!position) return findWriter(items, scope, types);
  const value = items.find((item) => !holdsEntities(item));
  if (value)
    return `with position, but ${value.source.name} has no key, so it is a value and is stored in the order given. Remove position, or give it a key.`;
  const property = positionProperty(position, child.source, types);
  return (
    items.map((item) => findPositionFault(position, property, item, types)).find(Boolean) ??
    findWriter(items, scope, types)
  );
}

/** A derived child leaves positions out, but one that `use` names stays as it is. */
function findWriter(items: readonly DraftInput[], scope: Scope, types: TypeIndex): string | undefined {
  for (const { name, fields } of items) {
    const writer = fields.find(
      ({ source, kind }) => source && !identifies(kind) && isPosition(source, scope, types),
    );
    if (writer)
      return `but ${name} is used unaltered, and its "${writer.name}" writes the position of a list. Leave it out there, or drop use.`;
  }
  return undefined;
}

function findPositionFault(
  position: Written,
  property: string,
  item: DraftInput,
  types: TypeIndex,
): string | undefined {
  const start = `with position: "${position.value}", but`;
  if (positionProperty(position, item.source, types) !== property)
    return `${start} the members store that under different properties. Give them one with @property.`;
  for (const field of types.listOf(item.source).filter((each) => each.property === property)) {
    let fault: string | undefined;
    if (hasRole(field, item)) fault = 'is the key, the version or the discriminator';
    else if (field.computed) fault = 'is @computed, and so not stored';
    else if (!holdsInteger(field)) fault = 'does not hold one integer';
    if (fault)
      return `${start} "${coordinate(field)}" ${fault}. Name an Int field, or a property that is no field.`;
  }
  return undefined;
}

// All that a schema says about a custom scalar, such as NonNegativeInt, is its name.
function holdsInteger({ type, target, listDepth }: SourceField): boolean {
  return listDepth === 0 && target?.kind === 'scalar' && /Int|^u?int|Long/.test(type);
}
