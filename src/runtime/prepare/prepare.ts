import { addTo } from '../../model/add-to.js';
import { entryOf } from '../../model/data.js';
import {
  type FieldKind,
  type FieldModel,
  type InputModel,
  identifies,
  inputName,
  type MemberModel,
  type Model,
  type Operation,
  refusesNull,
  type StoredField,
} from '../../model/model.js';
import type { Allowed, ChildField, Field, FieldBase, Input, LinkField, Member } from './input.js';

/** Prepares an input, and all that it leads to, once. `prepared` holds those done before. */
export function prepare(model: Model, id: string, prepared: Map<string, Input>): Input {
  const fresh = new Map<string, [Input, InputModel]>();
  const parents = new Map<Input, Input[]>();

  function inputFor(inputId: string, parent?: Input): Input {
    let input = prepared.get(inputId) ?? fresh.get(inputId)?.[0];
    if (!input) {
      const source = entryOf(model.inputs, inputId);
      if (!source) throw new TypeError(`The model has no input "${inputId}". Generate it again.`);
      input = emptyInput(inputId, source);
      fresh.set(inputId, [input, source]);
    }
    if (parent) addTo(parents, input, parent);
    return input;
  }

  const root = inputFor(id);
  // The map grows while it is read, so a chain of any length needs no recursion.
  for (const [input, source] of fresh.values()) fill(input, source, (child) => inputFor(child, input));
  const all = [root, ...parents.keys()];
  for (const flag of ['reachesEntities', 'reachesLinks', 'reachesMoves'] as const) {
    const found = new Set(all.filter((input) => input[flag]));
    for (const input of found) {
      input[flag] = true;
      for (const parent of parents.get(input) ?? []) found.add(parent);
    }
  }
  for (const [inputId, [input]] of fresh) prepared.set(inputId, input);
  return root;
}

function emptyInput(id: string, source: InputModel): Input {
  const object = source.kind === 'object' ? source : undefined;
  return {
    name: inputName(id),
    type: source.type,
    isUnion: !object,
    isOneOf: object?.oneOf ?? false,
    fields: [],
    byName: new Map(),
    required: [],
    groups: [],
    hasJointRules: false,
    key: [],
    keyProperties: [],
    soleKey: undefined,
    version: undefined,
    remove: undefined,
    nulls: object?.nulls?.map(safe) ?? [],
    lists: object?.lists?.map(safe) ?? [],
    members: [],
    holdsEntities: false,
    reachesEntities: false,
    reachesLinks: false,
    reachesMoves: false,
  };
}

function fill(input: Input, source: InputModel, inputFor: (id: string) => Input): void {
  if (source.kind === 'union') {
    for (const member of source.members) {
      input.members.push(toMember(member, member.input === undefined ? undefined : inputFor(member.input)));
    }
  } else {
    for (const model of source.fields) {
      const field = model.kind === 'child' ? toField(model, inputFor(model.type)) : toField(model);
      input.fields.push(field);
      input.byName.set(field.name, field);
      if (field.required && !model.defaulted) input.required.push(field);
      if (field.kind === 'remove') input.remove = field;
      if (field.kind === 'link') input.reachesLinks = true;
      if (field.kind === 'child' && field.allow.MOVE) input.reachesMoves = true;
    }
    groupFields(input);
    input.hasJointRules = input.required.length > 0 || input.groups.length > 0;
    const carried = (stored: StoredField, kind: FieldKind): Field => {
      const field = input.byName.get(stored.name);
      return field?.kind === kind ? field : toField({ ...stored, kind, type: '' });
    };
    for (const part of source.key ?? []) addKey(input, carried(part, 'key'));
    if (input.key.length === 1) input.soleKey = input.key[0];
    input.version = source.version && carried(source.version, 'version');
    input.members.push(toMember({ type: source.type, ...(source.key && { entity: true }) }, input));
  }
  input.reachesMoves ||= input.members.some((member) => member.allow?.MOVE);
  input.holdsEntities = input.members.some((member) => member.isEntity && member.input);
  input.reachesEntities = input.members.some((member) => member.isEntity);
}

export function toField(model: FieldModel, input?: Input): Field {
  const { name, kind, property = name, nonNull = false, required = false } = model;
  const by = model.by && toField({ ...model.by, kind: 'key' });
  // Every kind gets every property: one layout keeps the planner's reads fast.
  const field: FieldBase & Record<keyof LinkField | keyof ChildField, unknown> = {
    kind: interned(kind),
    name: safe(name),
    source: model.source ?? name,
    property: safe(property),
    type: interned(model.type),
    list: model.list ?? [],
    nonNull,
    required,
    refusesNull: refusesNull(model),
    isWritten: !model.unwritten,
    isCarried: model.type !== '',
    primitive: primitiveOf(model),
    isInherited: name in Object.prototype || property in Object.prototype,
    op: model.op ?? 'SET',
    group: undefined,
    isConnection: model.connection ?? false,
    input,
    replace: model.replace ?? false,
    allow: toAllowed(model.allow ?? []),
    key: model.key && toField({ ...model.key, kind: 'key', type: '' }),
    by,
    made: by && model.createMissing && madeInput(model, by),
    position:
      model.position === undefined
        ? undefined
        : toField({ name: model.position, kind: 'scalar', type: 'Int' }),
  };
  return field as Field;
}

function madeInput({ name, type, createMissing }: FieldModel, by: Field): Input {
  const input = emptyInput(name, { kind: 'object', type, fields: [], ...createMissing });
  addKey(input, by);
  input.members.push(toMember({ type, entity: true }, input));
  return input;
}

function addKey(input: Input, part: Field): void {
  input.key.push(part);
  input.keyProperties.push(part.property);
}

function groupFields(input: Input): void {
  const groups = new Map<string, Field[]>();
  for (const field of input.fields)
    if (field.isWritten || identifies(field.kind)) addTo(groups, field.source, field);
  for (const group of groups.values()) {
    if (group.length === 1 && group[0]?.op === 'SET') continue;
    input.groups.push(group);
    for (const field of group) Object.assign(field, { group, primitive: 'none' });
  }
}

const PRIMITIVES = { String: 'string', Int: 'int', Float: 'float', Boolean: 'boolean' } as const;

function primitiveOf({ kind, type, list, unwritten }: FieldModel): Field['primitive'] {
  if (kind === 'key') return 'string';
  return kind === 'scalar' && !list && !unwritten && type !== 'ID'
    ? (entryOf(PRIMITIVES, type) ?? 'custom')
    : 'none';
}

function toMember(model: MemberModel, input: Input | undefined): Member {
  const { type, entity = false, branch, discriminator, tag, replace, allow } = model;
  return {
    type,
    isEntity: entity,
    branch,
    input,
    discriminator: discriminator && safe(discriminator),
    tag,
    replace,
    allow: allow && toAllowed(allow),
  };
}

function toAllowed(operations: readonly Operation[]): Allowed {
  const has = (operation: Operation): boolean => operations.includes(operation);
  return {
    CREATE: has('CREATE'),
    UPDATE: has('UPDATE'),
    UPSERT: has('UPSERT'),
    REMOVE: has('REMOVE'),
    MOVE: has('MOVE'),
  };
}

function safe(property: string): string {
  if (property === '__proto__')
    throw new TypeError('The model names the property "__proto__". Generate it again.');
  return interned(property);
}

/** The engine's own copy of a name. One cut from SDL text would be compared letter by letter on every use. */
function interned(name: string): string {
  return Object.keys({ [name]: true })[0] as string;
}
