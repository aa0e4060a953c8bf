import { type FieldModel, type InputModel, identifies, inputName, refusesNull } from '../model/model.js';
import type { TypeNames } from './type-names.js';

/** `<Input>Checked`: the input's type without the nulls that `check` refuses. */
export function checkedType(name: string, input: InputModel, names: TypeNames, isImmutable: boolean): string {
  const modifier = isImmutable ? 'readonly ' : '';
  const maybe = (type: string): string => `${names.imported('InputMaybe')}<${type}>`;

  function valueType(field: FieldModel, isNonNull: boolean): string {
    if (field.kind !== 'child') {
      const type = `${names.type(name)}['${field.name}']`;
      return isNonNull ? `NonNullable<${type}>` : type;
    }
    const type = (field.list ?? []).reduceRight(
      (item, nonNull) => `${isImmutable ? 'ReadonlyArray' : 'Array'}<${nonNull ? item : maybe(item)}>`,
      names.checked(inputName(field.type)),
    );
    return isNonNull ? type : maybe(type);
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
