import { type FieldModel, type InputModel, identifies, inputName, refusesNull } from '../model/model.js';
import { leafType } from './leaf-type.js';
import type { TypeNames } from './type-names.js';

/** `<Input>Checked`: the input's type without the nulls that `check` refuses. */
export function checkedType(name: string, input: InputModel, names: TypeNames, isImmutable: boolean): string {
  const modifier = isImmutable ? 'readonly ' : '';

  function valueType(field: FieldModel, isNonNull: boolean): string {
    if (field.kind !== 'child') return leafType(name, field, names, { isNonNull });
    return names.inLists(names.checked(inputName(field.type)), field.list ?? [], isNonNull);
  }

  function oneOf(branches: readonly (readonly [name: string, type: string])[]): string {
    const choices = branches.map(([chosen]) => {
      const fields = branches.map(
        ([branch, type]) => modifier + (branch === chosen ? `${branch}: ${type}` : `${branch}?: never`),
      );
      return `\n  | { ${fields.join('; ')} }`;
    });
    return choices.join('');
  }

  let body: string;
  if (input.kind === 'union') {
    body = oneOf(
      input.members.flatMap(({ branch, input: id }) =>
        branch && id ? [[branch, names.checked(inputName(id))] as const] : [],
      ),
    );
  } else if (input.oneOf) body = oneOf(input.fields.map((field) => [field.name, valueType(field, true)]));
  else {
    const isRemovable = input.fields.some(({ kind }) => kind === 'remove');
    const fields = input.fields.map((field) => {
      const isPresent = field.required && !field.defaulted && (!isRemovable || identifies(field.kind));
      return `  ${modifier}${field.name}${isPresent ? '' : '?'}: ${valueType(field, refusesNull(field))};\n`;
    });
    body = ` {\n${fields.join('')}}`;
  }
  return `export type ${names.checked(name)} =${body};`;
}
