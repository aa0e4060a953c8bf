import {
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLSchema,
  isInterfaceType,
  isObjectType,
} from 'graphql';
import type { Exposed } from '../derive/source/marks.js';

/** The property that a code-first builder reads a field from, if it tells. */
export type PropertyOf = (field: GraphQLField<unknown, unknown>, type: GraphQLObjectType) => unknown;

/** `t.expose('first_name')` leaves its argument here. */
export const pothosProperty: PropertyOf = ({ extensions }) => extensions?.pothosExposedField;

/** The fields that are read from a property of another name. */
export function exposedFields(schema: GraphQLSchema, propertyOf: PropertyOf): Exposed[] {
  const exposed: Exposed[] = [];
  for (const type of Object.values(schema.getTypeMap())) {
    if (!isObjectType(type) && !isInterfaceType(type)) continue;
    // An interface's property holds for all its members, so it only has one that they agree on.
    const members = isObjectType(type) ? [type] : schema.getPossibleTypes(type);
    for (const name of Object.keys(type.getFields())) {
      const [property, ...others] = members.map((member) => {
        const field = member.getFields()[name];
        return field && propertyOf(field, member);
      });
      if (typeof property !== 'string' || property === name || property === '__proto__') continue;
      if (others.some((other) => other !== property)) continue;
      const inherits = type.getInterfaces().map((parent) => `${parent.name}.${name}`);
      exposed.push({ coordinate: `${type.name}.${name}`, property, inherits });
    }
  }
  return exposed;
}
