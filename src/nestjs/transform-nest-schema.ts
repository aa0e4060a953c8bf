import { MapperKind, mapSchema } from '@graphql-tools/utils';
import { GraphQLInputObjectType, type GraphQLSchema } from 'graphql';
import { patch } from '../config/builders.js';
import { Problems } from '../config/derive-error.js';
import type { Options } from '../config/options.js';
import { patchesOf } from '../schema/patches-of.js';
import { deriveSchema } from '../schema/transform-schema.js';
import { checkParameters } from './check-parameters.js';
import { nestProperties, outputClasses } from './classes.js';
import { type Declaration, declarationOf } from './patch-input.js';

/**
 * `transformSchema` for a code-first Nest schema. It also derives each `patchInput`, and knows `@Field({ name })`.
 * @example GraphQLModule.forRoot({ driver, autoSchemaFile: true, transformSchema: transformNestSchema })
 */
export function transformNestSchema(schema: GraphQLSchema, options?: Options): GraphQLSchema {
  const declarations = new Map<string, Declaration>();
  const declared = mapSchema(schema, {
    [MapperKind.SCALAR_TYPE]: (type) => {
      const declaration = declarationOf(type);
      if (!declaration) return undefined;
      declarations.set(type.name, declaration);
      // graphql-tools expects a scalar back, but rewires any named type.
      return new GraphQLInputObjectType({ name: type.name, fields: {} }) as never;
    },
  });

  const problems = new Problems();
  const inputs = { ...options?.inputs };
  for (const [name, { source, config }] of declarations) {
    const of = outputClasses().find(({ target }) => target === source())?.name;
    if (Object.hasOwn(inputs, name))
      problems.add('NAME_COLLISION', `${name} is declared by patchInput and in options.inputs. Keep one.`);
    else if (of) inputs[name] = patch(of, config);
    else
      problems.add(
        'INVALID_CONFIG',
        `The source of ${name} is not a class with @ObjectType(). Pass one, as () => Order.`,
      );
  }
  problems.throwIfAny();

  const derived = deriveSchema(declared, { ...options, inputs }, { propertyOf: nestProperties() });
  const patches = patchesOf(derived);
  checkParameters(patches, problems);
  problems.throwIfAny();
  for (const [name, declaration] of declarations) declaration.patch = patches[name];
  return derived;
}
