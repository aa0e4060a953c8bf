import type { FieldKind, MemberModel, Operation } from '../../model/model.js';

/** An input of the model with its references resolved. Every field is set, so that all share one layout. */
export interface Input {
  readonly name: string;
  readonly type: string;
  readonly isUnion: boolean;
  readonly isOneOf: boolean;
  readonly fields: Field[];
  readonly byName: Map<string, Field>;
  readonly required: Field[];
  /** Each `group` of its fields. */
  readonly groups: (readonly Field[])[];
  /** It has required fields or groups. */
  hasJointRules: boolean;
  readonly key: Field[];
  readonly keyProperties: string[];
  /** The key, if it is one field. */
  soleKey: Field | undefined;
  version: Field | undefined;
  remove: Field | undefined;
  readonly nulls: readonly string[];
  readonly lists: readonly string[];
  /** A union's members. Any other input is its own only member. */
  readonly members: Member[];
  /** A member with a branch is an entity. */
  holdsEntities: boolean;
  /** An entity, or a link, is in it or below it. */
  reachesEntities: boolean;
  reachesLinks: boolean;
  /** A list in it or below it allows `MOVE`. */
  reachesMoves: boolean;
}

export type Field = LeafField | LinkField | ChildField;

export interface FieldBase {
  /** As clients send it. */
  readonly name: string;
  /** As the source type has it. */
  readonly source: string;
  readonly property: string;
  readonly type: string;
  readonly list: readonly boolean[];
  readonly nonNull: boolean;
  readonly required: boolean;
  readonly refusesNull: boolean;
  readonly isWritten: boolean;
  /** False for a key or version that the input has no field for. */
  readonly isCarried: boolean;
  /** For a single scalar or key: what its values are. An `ID` that is no key has none, as it compares loosely. */
  readonly primitive: 'string' | 'int' | 'float' | 'boolean' | 'custom' | 'none';
  /** Its name or property is one that every object inherits, such as `constructor`. */
  readonly isInherited: boolean;
  readonly op: 'SET' | 'ADD' | 'REMOVE';
  /** All the fields that write its source field, itself among them. Absent if it alone sets that. */
  group: readonly Field[] | undefined;
  /** A query's result has its list as `nodes` or `edges`. */
  readonly isConnection: boolean;
}

export interface LeafField extends FieldBase {
  readonly kind: Exclude<FieldKind, 'link' | 'child'>;
}

export interface LinkField extends FieldBase {
  readonly kind: 'link';
  /** The key of the linked type. */
  readonly key: LeafField;
  /** The field of the linked type that clients name it by, if that is not its key. */
  readonly by: LeafField | undefined;
  /** With `createMissing`: what an entity that is not found is made as. Its key is `by`. */
  readonly made: Input | undefined;
}

export interface ChildField extends FieldBase {
  readonly kind: 'child';
  readonly input: Input;
  readonly replace: boolean;
  readonly allow: Allowed;
  /** The children's property that stores their order. */
  readonly position: LeafField | undefined;
}

export type Allowed = Readonly<Record<Operation, boolean>>;

export interface Member {
  readonly type: string;
  readonly isEntity: boolean;
  readonly branch: string | undefined;
  /** Absent if the input has no branch for this member. */
  readonly input: Input | undefined;
  readonly discriminator: string | undefined;
  readonly tag: MemberModel['tag'];
  readonly replace: boolean | undefined;
  readonly allow: Allowed | undefined;
}

export interface OpenMember extends Member {
  readonly input: Input;
}

/** Whether a field holds entities, owned or linked. */
export function isRelation(field: Field): boolean {
  return field.kind === 'link' || (field.kind === 'child' && field.input.holdsEntities);
}

export function isOpen(member: Member): member is OpenMember {
  return member.input !== undefined;
}

/** Whether a member of a to-one field is replaced whole, not merged. An entity never is. */
export function isReplaced(field: ChildField, member: Member): boolean {
  return !member.isEntity && (member.replace ?? field.replace);
}

export function mayUpdate(field: ChildField, member: Member): boolean {
  const allowed = member.allow ?? field.allow;
  return allowed.UPDATE || allowed.UPSERT;
}

/** Whether an item may be taken out of a list, be it only for another list to receive. */
export function mayLeave(field: ChildField, member: Member): boolean {
  return allows(field, member, 'REMOVE') || allows(field, member, 'MOVE');
}

export function allows(field: ChildField, member: Member, operation: Operation): boolean {
  return (member.allow ?? field.allow)[operation];
}

/** The field of an object's `nth` name. Servers give names in the order of the fields, and comparing a few beats hashing. */
export function fieldNamed({ fields, byName }: Input, name: string, nth: number): Field | undefined {
  const end = Math.min(nth + 8, fields.length);
  for (let index = nth; index < end; index++) {
    const field = fields[index] as Field;
    if (field.name === name) return field;
  }
  return byName.get(name);
}

/** The quick way to know that a value is good. False says nothing: `checkField` has the last word. */
export function isPrimitive({ primitive }: Field, value: unknown): boolean {
  if (primitive === 'custom') return value !== undefined && typeof value !== 'object';
  if (typeof value === 'string') return primitive === 'string';
  if (typeof value === 'number')
    return primitive === 'int' ? (value | 0) === value : primitive === 'float' && Number.isFinite(value);
  return primitive === 'boolean' && typeof value === 'boolean';
}
