// What Nest's decorators have recorded about the user's classes.
import { type ClassMetadata, type FieldMetadata, TypeMetadataStorage } from '@nestjs/graphql';
import type { GraphQLObjectType } from 'graphql';
import type { PropertyOf } from '../schema/exposed-fields.js';

export function outputClasses(): ClassMetadata[] {
  return [...TypeMetadataStorage.getObjectTypesMetadata(), ...TypeMetadataStorage.getInterfacesMetadata()];
}

/** Those of `all` that are this class or that it extends, the nearest first. */
export function lineage(target: unknown, all: readonly ClassMetadata[]): ClassMetadata[] {
  if (typeof target !== 'function') return [];
  return [...all.filter((each) => each.target === target), ...lineage(Object.getPrototypeOf(target), all)];
}

/** Tells the property behind each `@Field({ name })`. */
export function nestProperties(): PropertyOf {
  const classes = outputClasses();
  const interfaces = TypeMetadataStorage.getInterfacesMetadata();
  // A field that only a @ResolveField declares is recorded under the name of that method.
  const resolved = new Set(TypeMetadataStorage.getFieldResolversMetadata().map(({ typeFn }) => typeFn));
  const isProperty = ({ name, target, typeFn }: FieldMetadata): boolean =>
    !resolved.has(typeFn) &&
    typeof Object.getOwnPropertyDescriptor(target.prototype, name)?.value !== 'function';

  function declaredFields(type: GraphQLObjectType): FieldMetadata[] {
    const fields = type.getFields();
    // The classes of another endpoint may use the same name.
    const named = classes.filter(({ name }) => name === type.name);
    const own =
      named.find(({ properties = [] }) => properties.every(({ schemaName }) => schemaName in fields)) ??
      named[0];
    const implemented = interfaces.filter(({ name }) =>
      type.getInterfaces().some((each) => each.name === name),
    );
    return [...lineage(own?.target, classes), ...implemented].flatMap(({ properties = [] }) => properties);
  }

  const byType = new Map<GraphQLObjectType, FieldMetadata[]>();
  return ({ name }, type) => {
    const fields = byType.get(type) ?? declaredFields(type);
    byType.set(type, fields);
    const field = fields.find(({ schemaName }) => schemaName === name);
    return field && isProperty(field) ? field.name : undefined;
  };
}
