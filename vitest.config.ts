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

export default defineConfig({
  resolve,
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/integration/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
