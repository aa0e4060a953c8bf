import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import manifest from './package.json' with { type: 'json' };

// Tests import the package by its public names, and get the source behind each.
const entries = Object.entries(manifest.exports).flatMap(([path, target]) => {
  if (typeof target === 'string') return [];
  const source = target.import.default.replace('dist/esm', 'src').replace(/js$/, 'ts');
  return {
    find: new RegExp(`^graphql-patch${path.slice(1)}$`),
    replacement: fileURLToPath(new URL(source, import.meta.url)),
  };
});

export const resolve = {
  // Vite would take graphql's ES modules while our dependencies take its CommonJS: two copies.
  alias: [...entries, { find: /^graphql$/, replacement: createRequire(import.meta.url).resolve('graphql') }],
};

// These start compilers, servers or databases, each many times over.
const SLOW = [
  'test/adapters/**/*.test.ts',
  'test/cli/**/*.test.ts',
  'test/codegen/**/*.test.ts',
  'test/examples/**/*.test.ts',
  'test/limits/limits.test.ts',
  'test/docs.test.ts',
];

export default defineConfig({
  resolve,
  test: {
    testTimeout: 300_000,
    hookTimeout: 120_000,
    projects: [
      {
        extends: true,
        test: { name: 'quick', include: ['test/**/*.test.ts'], exclude: [...SLOW, 'test/integration/**'] },
      },
      { extends: true, test: { name: 'slow', include: SLOW } },
    ],
  },
});
