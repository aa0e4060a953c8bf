import type { CodegenConfig } from '@graphql-codegen/cli';

const plugins = ['typescript', 'typescript-resolvers', 'graphql-patch/codegen'];

export default {
  config: { enumsAsTypes: true, useTypeImports: true },
  generates: {
    './examples/tracker/generated.ts': {
      schema: { './examples/tracker/schema/*.graphql': { loader: 'graphql-patch/loader' } },
      plugins,
    },
    './examples/tracker-mikro-orm/generated.ts': {
      schema: { './examples/tracker-mikro-orm/schema.graphql': { loader: 'graphql-patch/loader' } },
      plugins,
      config: {
        contextType: './server.js#Context',
        mapperTypeSuffix: 'Entity',
        mappers: Object.fromEntries(
          ['Project', 'Milestone', 'Task', 'Label'].map((name) => [name, `./entities.js#${name}`]),
        ),
      },
    },
  },
} satisfies CodegenConfig;
