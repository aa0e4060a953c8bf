import { TypeMetadataStorage } from '@nestjs/graphql';
import type { Problems } from '../config/derive-error.js';
import type { Patches } from '../runtime/api/patch.js';
import { lineage } from './classes.js';
import { declarationOf } from './patch-input.js';

/** From reflect-metadata, which Nest loads. */
interface Reflection {
  getMetadata(key: string, target: object, method: string): readonly unknown[] | undefined;
}

/**
 * A ValidationPipe rebuilds the value of a parameter whose type is a class, and with `whitelist` drops
 * the fields that no class declares. The schema does not show the pipes, so every such parameter is refused.
 */
export function checkParameters(patches: Patches, problems: Problems): void {
  const resolvers = [
    ...TypeMetadataStorage.getQueriesMetadata(),
    ...TypeMetadataStorage.getMutationsMetadata(),
    ...TypeMetadataStorage.getSubscriptionsMetadata(),
    ...TypeMetadataStorage.getFieldResolversMetadata(),
  ];
  for (const { target, methodName, index, typeFn } of new Set(
    resolvers.flatMap(({ methodArgs = [] }) => methodArgs),
  )) {
    const written = (Reflect as unknown as Reflection).getMetadata(
      'design:paramtypes',
      target.prototype,
      methodName,
    )?.[index];
    if (written === undefined || written === Object || written === Array) continue;
    const input = derivedInputIn(typeFn(), patches);
    if (!input) continue;
    const { name } = written as { name: string };
    const fix = declarationOf(typeFn())
      ? `Type it as typeof ${input}.Input.`
      : `Type it as Readonly<${name}>, which the pipe leaves alone, and give @Args the option type: () => ${name}.`;
    problems.add(
      'INVALID_CONFIG',
      `Parameter ${index + 1} of ${target.name}.${methodName} takes the derived input ${input}, but its type is the class ${name}, so a ValidationPipe could empty it. ${fix}`,
    );
  }
}

/** The name of a derived input that this type is, or holds at any depth. */
function derivedInputIn(start: unknown, patches: Patches): string | undefined {
  const classes = [
    ...TypeMetadataStorage.getInputTypesMetadata(),
    ...TypeMetadataStorage.getArgumentsMetadata(),
  ];
  const types = new Set([start]);
  for (const type of types) {
    if (declarationOf(type)) return String(type);
    for (const { name, target, properties = [] } of lineage(type, classes)) {
      if (target === type && name in patches) return name;
      for (const { typeFn } of properties) types.add(typeFn());
    }
  }
  return undefined;
}
