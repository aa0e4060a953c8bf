import {
  type FieldModel,
  type InputModel,
  identifies,
  inputName,
  type Model,
  refusesNull,
  type StoredField,
} from '../model/model.js';
import type { TypeNames } from './type-names.js';

// GraphQL names have no `$`, so ours cannot meet one of the user's.
const SLOTS = 'Patch$Slots';

/** What each input writes, by property. `Patch` holds an entity's type against this. */
export function slotsType(model: Model, names: TypeNames): string {
  const entries = Object.entries(model.inputs).map(([id, input]) => {
    const slots = slotsOf(id, input, names).map((slot) => `    ${slot};\n`);
    return `  ${JSON.stringify(id)}: {\n${slots.join('')}  };\n`;
  });
  return `interface ${SLOTS} {\n${entries.join('')}}`;
}

export function slotsFor(id: string): string {
  return `${SLOTS}[${JSON.stringify(id)}]`;
}

function slotsOf(id: string, input: InputModel, names: TypeNames): string[] {
  if (input.kind === 'union') {
    const members = input.members.map(
      ({ type, input: branch }) => `${type}: ${branch ? slotsFor(branch) : 'unknown'}`,
    );
    return [`"#members": { ${members.join('; ')} }`];
  }
  const slots = new Map<string, string>();
  for (const field of input.fields) {
    if (identifies(field.kind)) slots.set(property(field), '{ present: true }');
    else if (!field.unwritten) slots.set(property(field), slot(field, names.type(inputName(id))));
  }
  return Array.from(slots, ([name, type]) => `${name}: ${type}`);
}

function slot(field: FieldModel, inputType: string): string {
  if (field.kind !== 'child' && field.kind !== 'link') {
    const type = `${inputType}['${field.name}']`;
    return `{ value: ${refusesNull(field) ? `NonNullable<${type}>` : type} }`;
  }
  const slots = field.key ? `{ ${property(field.key)}: { present: true } }` : slotsFor(field.type);
  const clears = !refusesNull(field) && (field.allow?.includes('REMOVE') ?? true);
  return `{ ${field.list ? 'many' : 'one'}: ${slots}${clears ? '; null: true' : ''} }`;
}

function property({ name, property }: StoredField): string {
  return property === undefined ? name : JSON.stringify(property);
}
