import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { resolve } from '../../vitest.config.js';

export default defineConfig({
  root: fileURLToPath(new URL('.', import.meta.url)),
  // The source under test must get these from here, not from the root.
  resolve: { ...resolve, dedupe: ['@prisma/client', 'typeorm'] },
  test: { testTimeout: 600_000, hookTimeout: 600_000, fileParallelism: false },
});
