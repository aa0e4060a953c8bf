import {
  type ConstDirectiveNode,
  type GraphQLAbstractType,
  type GraphQLInputObjectType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type GraphQLType,
  isNonNullType,
  isObjectType,
  isUnionType,
  valueFromASTUntyped,
} from 'graphql';
import { entryOf } from '../model/data.js';
import type { MemberModel, Model, SourceFieldModel } from '../model/model.js';
import { modelOf } from '../runtime/create-patches.js';
import { findPatches } from '../schema/patches-of.js';

export type ProjectedType = GraphQLObjectType | GraphQLInputObjectType;

export interface ShapeField {
  readonly name: string;
  readonly property: string;
  readonly type: GraphQLType;
  /** A complete document has it. */
  readonly isNeeded: boolean;
}

/** A type's fields as a projection sees them. */
export interface Shape {
  readonly name: string;
  readonly type: ProjectedType;
  /** It is a member of a union or an interface. */
  readonly isMember: boolean;
  readonly fields: readonly ShapeField[];
  /** By GraphQL name and by property. */
  readonly byKey: ReadonlyMap<string, ShapeField>;
}

const shapes = new WeakMap<ProjectedType, Shape>();

export function shapeOf(schema: GraphQLSchema, type: ProjectedType): Shape {
  let shape = shapes.get(type);
  if (shape) return shape;
  const marks = schemaModel(schema)?.fields;
  const byKey = new Map<string, ShapeField>();
  const fields = Object.values(type.getFields()).map(
    (field: ReturnType<ProjectedType['getFields']>[string]) => {
      const { property = field.name, computed } =
        entryOf(marks, `${type.name}.${field.name}`) ?? marksInSdl(field.astNode?.directives);
      const isStored = !computed && !('args' in field && field.args.length > 0);
      return {
        name: field.name,
        property,
        type: field.type,
        isNeeded: isStored && isNonNullType(field.type),
      };
    },
  );
  for (const field of fields) byKey.set(field.name, field);
  for (const field of fields) {
    const other = byKey.get(field.property) ?? field;
    if (other.property !== field.property) {
      throw new TypeError(
        `${type.name} cannot be projected: "${other.name}" is both a field and the @property of "${field.name}". Rename one.`,
      );
    }
    byKey.set(field.property, other);
  }
  shape = { name: type.name, type, isMember: isObjectType(type) && isMember(schema, type), fields, byKey };
  shapes.set(type, shape);
  return shape;
}

function isMember(schema: GraphQLSchema, type: GraphQLObjectType): boolean {
  return (
    type.getInterfaces().length > 0 ||
    Object.values(schema.getTypeMap()).some((each) => isUnionType(each) && schema.isSubType(each, type))
  );
}

const discriminators = new WeakMap<GraphQLAbstractType, MemberModel[]>();

/** The members of a union or interface that some derived input tells by a discriminator. */
export function taggedMembers(schema: GraphQLSchema, type: GraphQLAbstractType): readonly MemberModel[] {
  const members =
    discriminators.get(type) ??
    Object.values(schemaModel(schema)?.inputs ?? {})
      .flatMap((input) => (input.kind === 'union' && input.type === type.name ? input.members : []))
      .filter(({ discriminator }) => discriminator);
  discriminators.set(type, members);
  return members;
}

function schemaModel(schema: GraphQLSchema): Model | undefined {
  return modelOf(findPatches(schema));
}

/** For a schema that was built with our directives still in it. */
function marksInSdl(directives: readonly ConstDirectiveNode[] = []): SourceFieldModel {
  const find = (name: string): ConstDirectiveNode | undefined =>
    directives.find((each) => each.name.value === name);
  const property = find('property')?.arguments?.[0]?.value;
  return {
    ...(property && { property: String(valueFromASTUntyped(property)) }),
    ...(find('computed') && { computed: true }),
  };
}
