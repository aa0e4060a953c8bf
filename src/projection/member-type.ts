import type { GraphQLAbstractType, GraphQLObjectType, GraphQLSchema } from 'graphql';
import type { Data } from '../model/data.js';
import { keyText } from '../runtime/entity/key-text.js';
import { classNames } from '../runtime/entity/members.js';
import { readProperty } from '../runtime/entity/properties.js';
import type { ProjectionOptions } from './options.js';
import { taggedMembers } from './shape.js';

/** Which member a document is: by what `apply` goes by, and then by what the schema's resolvers say. */
export function memberType(
  schema: GraphQLSchema,
  type: GraphQLAbstractType,
  document: Data,
  options: ProjectionOptions,
): GraphQLObjectType | undefined {
  const members = schema.getPossibleTypes(type);
  const named = (name: unknown): GraphQLObjectType | undefined =>
    members.find((member) => member.name === name);
  const tagged = taggedMembers(schema, type).find(
    ({ discriminator = '', tag }) => keyText(readProperty(document, discriminator)) === String(tag),
  );
  return (
    named(tagged?.type) ??
    named(options.typeOf?.(document, type.name)) ??
    named(document.__typename) ??
    classNames(document).map(named).find(Boolean) ??
    named(ask(type.resolveType, document, type)) ??
    members.find((member) => ask(member.isTypeOf, document) === true) ??
    (members.length === 1 ? members[0] : undefined)
  );
}

/** A resolver that needs a context or returns a promise has no answer here. */
function ask(
  resolver: ((...args: never[]) => unknown) | null | undefined,
  document: Data,
  type?: GraphQLAbstractType,
): unknown {
  try {
    const answer = (resolver as ((...args: unknown[]) => unknown) | undefined)?.(
      document,
      undefined,
      undefined,
      type,
    );
    if (answer instanceof Promise) answer.catch(() => {});
    return answer;
  } catch {
    return undefined;
  }
}
