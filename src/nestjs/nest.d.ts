// Nest is too large for the root install, and this is all that we take from it.
declare module '@nestjs/graphql' {
  export interface ClassMetadata {
    readonly name: string;
    readonly target: object;
    readonly properties?: readonly FieldMetadata[];
  }
  export interface FieldMetadata {
    readonly name: string;
    readonly schemaName: string;
    readonly target: { readonly prototype: object };
    readonly typeFn: () => unknown;
  }
  export interface ResolverMetadata {
    readonly typeFn?: () => unknown;
    readonly methodArgs?: readonly {
      readonly target: { readonly name: string; readonly prototype: object };
      readonly methodName: string;
      readonly index: number;
      readonly typeFn: () => unknown;
    }[];
  }
  export const TypeMetadataStorage: {
    getObjectTypesMetadata(): ClassMetadata[];
    getInterfacesMetadata(): ClassMetadata[];
    getInputTypesMetadata(): ClassMetadata[];
    getArgumentsMetadata(): ClassMetadata[];
    getQueriesMetadata(): ResolverMetadata[];
    getMutationsMetadata(): ResolverMetadata[];
    getSubscriptionsMetadata(): ResolverMetadata[];
    getFieldResolversMetadata(): ResolverMetadata[];
  };
}
