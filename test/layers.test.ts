import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { root } from './support/processes.js';

/** The folders of src, and the packages, that each folder may import. */
const ALLOWED = {
  model: [],
  config: ['model', 'graphql'],
  derive: ['model', 'config', 'graphql', '@graphql-tools/merge'],
  runtime: ['model', 'graphql'],
  adapters: [
    'model',
    'runtime',
    'graphql',
    '@mikro-orm/core',
    'node',
    'typeorm',
    'drizzle-orm',
    '@prisma/client/runtime/client',
  ],
  schema: [
    'model',
    'config',
    'derive',
    'runtime',
    'graphql',
    '@graphql-tools/schema',
    '@graphql-tools/utils',
  ],
  projection: ['model', 'runtime', 'schema', 'graphql'],
  nestjs: ['config', 'runtime', 'schema', 'graphql', '@graphql-tools/utils', '@nestjs/graphql'],
  files: ['model', 'config', 'schema', 'graphql', 'node', 'tinyglobby'],
  codegen: [
    'model',
    'config',
    'runtime',
    'derive',
    'schema',
    'files',
    'node',
    'graphql',
    '@graphql-tools/schema',
    '@graphql-tools/utils',
    '@graphql-codegen/visitor-plugin-common',
  ],
  cli: ['model', 'config', 'derive', 'adapters', 'files', 'graphql', 'node', 'diff'],
};

const src = join(root, 'src');
const files = readdirSync(src, { recursive: true }).filter((file) => file.endsWith('.ts'));

test('imports point one way, toward the model', () => {
  const strays = files
    .filter((file) => file !== 'index.ts')
    .flatMap((file) => {
      const [folder] = file.split('/');
      const specifiers = Array.from(
        readFileSync(join(src, file), 'utf8').matchAll(/^(?:import|export|\}).* from '(.+)';$/gm),
        ([, specifier]) => specifier,
      );
      const targets = specifiers.map((specifier) =>
        specifier.startsWith('.')
          ? relative(src, join(src, dirname(file), specifier)).split('/')[0]
          : specifier.replace(/^(typeorm|drizzle-orm)\/.*|:.*/, '$1'),
      );
      return targets
        .filter((target) => target !== folder && !ALLOWED[folder].includes(target))
        .map((target) => `${file} imports ${target}`);
    });
  expect(strays).toEqual([]);
});

test('the source has no any, eval or new Function', () => {
  expect(
    files.filter((file) =>
      /[:<|] ?any\b(?! [a-z])|as any\b|\beval\(|new Function/.test(readFileSync(join(src, file), 'utf8')),
    ),
  ).toEqual([]);
});
