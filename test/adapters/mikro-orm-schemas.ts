import { defineEntity, EntitySchema, MikroORM } from '@mikro-orm/core';

/** MikroORM 7 has no `getSchemaGenerator`. */
export const isSeven = !('getSchemaGenerator' in MikroORM.prototype);

/** Entities from definitions that refer to each other by name: `defineEntity` on 7, and `EntitySchema` on 6. */
export function schemasOf(definitions) {
  const schemas = {};
  for (const { properties, ...options } of definitions) {
    const name = options.name ?? options.class.name;
    // MikroORM writes to the definitions that it is given.
    const copies = Object.entries(properties).map(([key, prop]) => {
      const targets = ['entity', 'pivotEntity'].filter((option) => isSeven && prop[option]);
      return [
        key,
        { ...prop, ...Object.fromEntries(targets.map((option) => [option, () => schemas[prop[option]]])) },
      ];
    });
    const definition = { ...options, properties: Object.fromEntries(copies) };
    if (isSeven && options.extends) definition.extends = schemas[options.extends];
    schemas[name] = isSeven ? defineEntity(definition) : new EntitySchema(definition);
  }
  return schemas;
}
