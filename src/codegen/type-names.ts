import { buildMapperImport, convertFactory, parseMapper } from '@graphql-codegen/visitor-plugin-common';
import {
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  getNullableType,
  isEnumType,
  isInputObjectType,
  isListType,
  isNonNullType,
} from 'graphql';
import { entryOf } from '../model/data.js';
import type { PluginConfig } from './plugin-config.js';

const NAMESPACE = 'Types$';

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
    if (config.typesFrom !== undefined)
      this.imports.add(`import type * as ${NAMESPACE} from ${JSON.stringify(config.typesFrom)};`);
  }

  /** A name that the `typescript` plugin declares, here or in the file that a preset imports. */
  imported(name: string): string {
    const namespace = this.config.typesFrom === undefined ? this.config.namespacedImportName : NAMESPACE;
    return namespace ? `${namespace}.${name}` : name;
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

  /** `item` in one list per level, each with or without `null` among its items. */
  inLists(item: string, levels: readonly boolean[], isNonNull: boolean): string {
    const maybe = (type: string, nonNull: boolean): string =>
      nonNull ? type : `${this.imported('InputMaybe')}<${type}>`;
    const list = this.config.immutableTypes ? 'ReadonlyArray' : 'Array';
    return maybe(
      levels.reduceRight((inner, nonNull) => `${list}<${maybe(inner, nonNull)}>`, item),
      isNonNull,
    );
  }

  /** Per list level of a field as it is published: whether its items are non-null. */
  listLevels(owner: string, field: string): boolean[] {
    const levels: boolean[] = [];
    for (
      let type = getNullableType(this.typeOf(owner, field));
      isListType(type);
      type = getNullableType(type.ofType)
    )
      levels.push(isNonNullType(type.ofType));
    return levels;
  }

  /** The enum that a field holds, if it holds one. */
  enumOf(owner: string, field: string): string | undefined {
    const type = getNamedType(this.typeOf(owner, field));
    return isEnumType(type) ? type.name : undefined;
  }

  private typeOf(owner: string, field: string): GraphQLType | undefined {
    const type = this.schema.getType(owner);
    return type && 'getFields' in type
      ? entryOf<{ type: GraphQLType }>(type.getFields(), field)?.type
      : undefined;
  }

  /** The mapped type. Without one, any object may stand for the type. */
  mapped(name: string): string {
    if (entryOf(this.config.mappers, name) !== undefined) return this.entity(name);
    if (this.config.typesFrom === undefined) return 'object';
    // The mappers are another output's, but only a type of the schema's own has this key.
    return `'__typename' extends keyof ${this.entity(name)} ? object : ${this.entity(name)}`;
  }

  /** What a resolver of this type gets as its parent. */
  entity(name: string): string {
    if (!isInputObjectType(this.schema.getType(name))) {
      if (this.hasResolvers) return `${this.declared('ResolversParentTypes')}['${name}']`;
      if (this.config.typesFrom !== undefined) return `${this.type('ResolversParentTypes')}['${name}']`;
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
