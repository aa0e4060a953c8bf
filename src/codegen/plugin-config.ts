/** The options of the stock plugins that ours reads. It follows the rest by building on their types. */
export interface PluginConfig {
  /** Ours: the module that has the output of `typescript` and `typescript-resolvers`, if this file does not. */
  readonly typesFrom?: string;
  readonly mappers?: Readonly<Record<string, string>>;
  readonly namingConvention?: unknown;
  readonly typesPrefix?: string;
  readonly typesSuffix?: string;
  readonly immutableTypes?: boolean;
  readonly namespacedImportName?: string;
}
