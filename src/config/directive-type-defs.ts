const source = `  "The object, union, interface or input type to derive from."
  of: String!`;

const selection = `  "Only these fields."
  pick: [String!]
  "All but these fields."
  omit: [String!]
  "Only these fields become optional."
  partial: [String!]
  "These fields become non-null."
  required: [String!]`;

const storage = `  "The fields that identify an entity. Default: id, _id or a federation key. [] makes a value."
  key: [String!]
  "The field that guards against lost updates."
  version: String
  "JSON fields that are merged (RFC 7396) instead of replaced."
  merge: [String!]`;

function inputDirective(name: string, description: string, fields: string): string {
  return `"${description}"
directive @${name}(
${source}
${fields}
  "Opens related entities and shapes nested inputs. One flat list serves every depth."
  children: [GraphQLPatchChild!]
  "Opens every entity that can be reached, without child configs."
  deep: Boolean
${storage}
) on INPUT_OBJECT
`;
}

/** The definitions of the directives as SDL, for editors, linters and schemas built before deriving. */
export const directiveTypeDefs: string = [
  inputDirective('patch', 'Derives an update input. Its fields and children are optional.', selection),
  inputDirective(
    'pick',
    'Derives an input with only some fields.',
    '  "The fields to keep."\n  fields: [String!]!',
  ),
  inputDirective(
    'omit',
    'Derives an input without some fields.',
    '  "The fields to leave out."\n  fields: [String!]!',
  ),
  inputDirective(
    'partial',
    'Derives an input with optional fields.',
    '  "The fields that become optional. Default: all."\n  fields: [String!]',
  ),
  inputDirective(
    'required',
    'Derives an input with non-null fields.',
    '  "The fields that become non-null. Default: all."\n  fields: [String!]',
  ),
  `"Keeps this field out of every derived input. A key or version stays, as it is never written."
directive @readonly on FIELD_DEFINITION | INPUT_FIELD_DEFINITION

"This field is not stored: it is left out unless picked, and never written."
directive @computed on FIELD_DEFINITION | INPUT_FIELD_DEFINITION

"This field has another name on the entity."
directive @property(
  "The name of the property."
  name: String!
) on FIELD_DEFINITION | INPUT_FIELD_DEFINITION

"This field, in the body of a derived input, writes a field of the source type."
directive @writes(
  "The source field."
  field: String!
  "Whether it sets the field, or adds to or removes from its list."
  op: GraphQLPatchWriteOp = SET
  "Links by this unique field of the linked type, in place of its key."
  by: String
  "With by: makes the entities that are not found."
  createMissing: Boolean
) on INPUT_FIELD_DEFINITION

"How a body field writes its source field."
enum GraphQLPatchWriteOp {
  "Set the field."
  SET
  "Add to a list of links, scalars or enums."
  ADD
  "Remove from a list of links, scalars or enums."
  REMOVE
}

"How one type is derived and applied where it is nested in an input."
input GraphQLPatchChild {
  "The child type."
  of: String!
  "Only for this field, such as Order.billing."
  field: String
  "The name of the derived type."
  name: String
  "A declared input to reuse, unaltered."
  use: String
${selection}
${storage}
  "How the field is applied. Default: MERGE."
  mode: GraphQLPatchMode
  "What clients may do. Default: CREATE and UPDATE, plus REMOVE under REPLACE."
  allow: [GraphQLPatchOperation!]
  "An integer property of the child that stores the order of the list."
  position: String
  "Only these members of a union or interface."
  extract: [String!]
  "All but these members of a union or interface."
  exclude: [String!]
  "The field that tells members apart on stored objects."
  discriminator: String
  "This member's value for the discriminator. Default: its type name."
  tag: String
}

"How a nested field is applied."
enum GraphQLPatchMode {
  "What the input does not mention is kept."
  MERGE
  "What the input does not mention is removed."
  REPLACE
  "The field takes the IDs of existing entities, which are never edited."
  LINK
}

"What a client may do to a child entity."
enum GraphQLPatchOperation {
  "Add a child without a key."
  CREATE
  "Edit a child of this parent."
  UPDATE
  "Edit a child of this parent, or add one with the given key."
  UPSERT
  "Remove a child."
  REMOVE
  "Take a child that the same patch removes from another list, or give one up to such a list."
  MOVE
}
`,
].join('\n');
