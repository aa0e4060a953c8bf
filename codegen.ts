import type { CodegenConfig } from '@graphql-codegen/cli';

const plugins = ['typescript', 'typescript-resolvers', 'graphql-patch/codegen'];

export default {
  config: { enumsAsTypes: true, useTypeImports: true },
  generates: {
    './examples/tracker/generated.ts': {
      schema: { './examples/tracker/schema/*.graphql': { loader: 'graphql-patch/loader' } },
      plugins,
    },
  },
} satisfies CodegenConfig;
