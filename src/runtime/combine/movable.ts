import {
  allows,
  type ChildField,
  type Field,
  type Input,
  isOpen,
  type Member,
  mayLeave,
} from '../prepare/input.js';

/** Whether a field takes in a child that the patch removes elsewhere. */
export function receives(field: ChildField, member: Member): boolean {
  return field.list.length > 0 && allows(field, member, 'MOVE');
}

/** Whether a field lets a child go to one that receives it. */
export function releases(field: ChildField, member: Member): boolean {
  return field.list.length > 0 && mayLeave(field, member);
}

export interface Movable {
  /** The types that some list receives. */
  readonly types: ReadonlySet<string>;
  /** Those of them that some list lets go only for another to receive. */
  readonly undeletable: ReadonlySet<string>;
  /** The fields that hold one of them, at any depth. */
  readonly fields: ReadonlySet<Field>;
}

/** What can take part in a move, in or below an input. */
export function movableIn(root: Input): Movable {
  const types = new Set<string>();
  const undeletable = new Set<string>();
  const all: ChildField[] = [];
  const inputs = new Set(root.reachesMoves ? inputsOf(root) : []);
  for (const input of inputs) {
    for (const field of input.fields) {
      if (field.kind !== 'child' || !field.isWritten) continue;
      all.push(field);
      for (const member of field.input.members.filter((each) => receives(field, each))) {
        types.add(member.type);
        if (!allows(field, member, 'REMOVE')) undeletable.add(member.type);
      }
      for (const each of inputsOf(field.input)) inputs.add(each);
    }
  }
  const fields = new Set<Field>();
  const holds = ({ type, fields: own }: Input): boolean =>
    types.has(type) || own.some((each) => fields.has(each));
  for (let size = -1; size < fields.size; ) {
    size = fields.size;
    for (const field of all.toReversed()) if (inputsOf(field.input).some(holds)) fields.add(field);
  }
  return { types, undeletable, fields };
}

function inputsOf({ members }: Input): Input[] {
  return members.filter(isOpen).map(({ input }) => input);
}
