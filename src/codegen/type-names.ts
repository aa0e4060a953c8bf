import { buildMapperImport, convertFactory, parseMapper } from '@graphql-codegen/visitor-plugin-common';
import { type GraphQLSchema, isInputObjectType } from 'graphql';
import { entryOf } from '../model/data.js';
import type { PluginConfig } from './plugin-config.js';

/** The TypeScript names that the stock plugins give to GraphQL types. */
export class TypeNames {
  /** The import statements that the names handed out so far need. */
  readonly imports = new Set<string>();
  private readonly convert: (name: string) => string;

  constructor(
    private readonly schema: GraphQLSchema,
    private readonly config: PluginConfig,
    private readonly hasResolvers: boolean,
  ) {
    this.convert = convertFactory(config as Parameters<typeof convertFactory>[0]);
  }

  /** A name that the `typescript` plugin declares, here or in the file that a preset imports. */
  imported(name: string): string {
    return this.config.namespacedImportName ? `${this.config.namespacedImportName}.${name}` : name;
  }

  declared(name: string): string {
    return `${this.config.typesPrefix ?? ''}${this.convert(name)}${this.config.typesSuffix ?? ''}`;
  }

  type(name: string): string {
    return this.imported(this.declared(name));
  }

  checked(name: string): string {
    return `${this.declared(name)}Checked`;
  }

  isMapped(name: string): boolean {
    return entryOf(this.config.mappers, name) !== undefined;
  }

  /** What a resolver of this type gets as its parent. */
  entity(name: string): string {
    if (this.hasResolvers && !isInputObjectType(this.schema.getType(name))) {
      return `${this.declared('ResolversParentTypes')}['${name}']`;
    }
    const mapper = entryOf(this.config.mappers, name);
    if (mapper === undefined) return this.type(name);
    // Imported under another name, as the `typescript` plugin may declare the same one.
    const parsed = parseMapper(mapper, name, '$');
    if (parsed.isExternal) {
      const statement = buildMapperImport(
        parsed.source,
        [{ identifier: parsed.import, asDefault: parsed.default }],
        true,
      );
      if (statement) this.imports.add(statement);
    }
    return parsed.type;
  }
}
