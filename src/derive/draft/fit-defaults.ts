import { type ConstObjectFieldNode, type ConstValueNode, Kind } from 'graphql';
import { isOneOfInput } from '../source/source-type.js';
import { namedType } from '../source/type-nodes.js';
import { type DraftField, type DraftInput, holdsEntities } from './draft-input.js';

/**
 * A default value was written for the source's type. It loses the fields that the derived child
 * lacks, and is dropped if the child would still refuse it.
 */
export function fitDefaults(drafts: readonly DraftInput[]): void {
  const inherited: DraftField[] = [];
  for (const { fields } of drafts) {
    for (const field of fields) if (field.defaultValue && !field.body) inherited.push(field);
  }
  // One default may rely on another that is then dropped.
  for (let isSettled = false; !isSettled; ) {
    isSettled = true;
    for (const field of inherited) {
      if (!field.defaultValue) continue;
      field.defaultValue = fitValue(field.defaultValue, field);
      if (!field.defaultValue) isSettled = false;
    }
  }
}

function fitValue(value: ConstValueNode, field: DraftField): ConstValueNode | undefined {
  if (value.kind === Kind.NULL) return field.required ? undefined : value;
  const isRetyped = field.body && field.source && namedType(field.body.type) !== field.source.type;
  if (field.child) return fitItem(value, field.child);
  return field.kind === 'link' || isRetyped ? undefined : value;
}

function fitItem(value: ConstValueNode, child: DraftInput): ConstValueNode | undefined {
  if (value.kind === Kind.NULL) return holdsEntities(child) ? undefined : value;
  if (value.kind === Kind.LIST) {
    const values = value.values.flatMap((item) => fitItem(item, child) ?? []);
    return values.length === value.values.length ? { ...value, values } : undefined;
  }
  if (value.kind !== Kind.OBJECT) return value;
  const fields = value.fields.flatMap((entry): ConstObjectFieldNode[] => {
    const field = child.fields.find(({ name }) => name === entry.name.value);
    const fitted = field && fitValue(entry.value, field);
    return fitted ? [{ ...entry, value: fitted }] : [];
  });
  const isSatisfied = (field: DraftField): boolean =>
    !field.required ||
    field.defaultValue !== undefined ||
    fields.some(({ name }) => name.value === field.name);
  const isValid = isOneOfInput(child.source) ? fields.length === 1 : child.fields.every(isSatisfied);
  return isValid ? { ...value, fields } : undefined;
}
