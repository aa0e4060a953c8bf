import { addTo } from '../model/add-to.js';
import {
  type FieldModel,
  type InputModel,
  identifies,
  inputName,
  type Model,
  refusesNull,
  type StoredField,
  type UnionModel,
} from '../model/model.js';
import { leafType } from './leaf-type.js';
import type { TypeNames } from './type-names.js';

// GraphQL names have no `$`, so ours cannot meet one of the user's.
const SLOTS = 'Patch$Slots';
const PRESENT = '{ present: true }';

/** What each input writes, by property. `Patch` holds an entity's type against this. */
export function slotsType(model: Model, names: TypeNames): string {
  const entries = Object.entries(model.inputs).map(([id, input]) => {
    const slots = slotsOf(id, input, model, names).map((slot) => `    ${slot};\n`);
    return `  ${JSON.stringify(id)}: {\n${slots.join('')}  };\n`;
  });
  return `interface ${SLOTS} {\n${entries.join('')}}`;
}

export function slotsFor(id: string): string {
  return `${SLOTS}[${JSON.stringify(id)}]`;
}

function slotsOf(id: string, input: InputModel, model: Model, names: TypeNames): string[] {
  if (input.kind === 'union') return [membersSlot(input, '')];
  // Several fields may write one property, which must then suit them all.
  const writers = new Map<string, FieldModel[]>();
  for (const field of input.fields) {
    if (identifies(field.kind) || !field.unwritten) addTo(writers, field.property ?? field.name, field);
  }
  return Array.from(writers.values(), (fields) => {
    const related = fields.filter(({ kind }) => kind === 'child' || kind === 'link');
    const slots = new Set(related.map((field) => relationSlot(field, model)));
    const leaves = fields.filter(
      (field) => !related.includes(field) && !identifies(field.kind) && field.op !== 'REMOVE',
    );
    const values = leaves.map((field) => writtenType(inputName(id), input.type, field, names));
    const isId = leaves.every(({ type }) => type === 'ID');
    if (values.length > 0) slots.add(`{ value: ${values.join(' | ')}${isId ? '; id: true' : ''} }`);
    return `${property(fields[0] as FieldModel)}: ${[...slots].join(' & ') || PRESENT}`;
  });
}

/** `more` is added to the slots of each member. */
function membersSlot({ members }: UnionModel, more: string): string {
  const slots = members.map(({ type, input }) => `${type}: ${input ? slotsFor(input) + more : 'unknown'}`);
  return `"#members": { ${slots.join('; ')} }`;
}

function writtenType(input: string, sourceType: string, field: FieldModel, names: TypeNames): string {
  // Two TypeScript enums never fit each other, although deriving has seen that the values do.
  const stored = names.enumOf(sourceType, field.source ?? field.name);
  const item =
    stored && stored !== field.type && names.enumOf(input, field.name) ? names.type(stored) : undefined;
  return leafType(input, field, names, { isNonNull: refusesNull(field) || field.op !== undefined, item });
}

function relationSlot(field: FieldModel, model: Model): string {
  const clears = !refusesNull(field) && !field.op && (field.allow?.includes('REMOVE') ?? true);
  return `{ ${field.list ? 'many' : 'one'}: ${relatedSlots(field, model)}${clears ? '; null: true' : ''} }`;
}

function relatedSlots({ type, key, by, position }: FieldModel, model: Model): string {
  if (key) {
    const isOther = by && (by.property ?? by.name) !== (key.property ?? key.name);
    return `{ ${(isOther ? [key, by] : [key]).map((part) => `${property(part)}: ${PRESENT}`).join('; ')} }`;
  }
  if (position === undefined) return slotsFor(type);
  const ordered = ` & { ${JSON.stringify(position)}: { value: number } }`;
  const child = model.inputs[type];
  return child?.kind === 'union' ? `{ ${membersSlot(child, ordered)} }` : slotsFor(type) + ordered;
}

function property({ name, property }: StoredField): string {
  return property === undefined ? name : JSON.stringify(property);
}
