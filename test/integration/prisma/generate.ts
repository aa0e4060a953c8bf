import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import { root, run } from '../../support/processes.js';

export const scratch = join(root, 'test/integration/.scratch');

export const header = (provider, output = './patch-models.ts') => `
generator client {
  provider = "prisma-client"
  output   = "./prisma"
}
generator patch {
  provider = "graphql-patch-prisma"
  output   = "${output}"
}
datasource db {
  provider = "${provider}"
}
`;

/** Runs the real `prisma generate` in a folder, which gets the built package as npm would install it. */
export function prismaGenerate(cwd, schema, flags = []) {
  const bins = join(cwd, 'node_modules/.bin');
  if (mkdirSync(bins, { recursive: true })) {
    symlinkSync(root, join(cwd, 'node_modules/graphql-patch'));
    symlinkSync(join(root, manifest.bin['graphql-patch-prisma']), join(bins, 'graphql-patch-prisma'));
  }
  writeFileSync(join(cwd, 'schema.prisma'), schema);
  // With any executable named as its engine, `generate` downloads none.
  const env = {
    PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
    CHECKPOINT_DISABLE: '1',
    PATH: `${bins}${delimiter}${process.env.PATH}`,
  };
  const prisma = join(root, 'test/integration/node_modules/.bin/prisma');
  return run(prisma, ['generate', '--schema', 'schema.prisma', ...flags], { cwd, env });
}

/** The client and the `models` of a schema. */
export async function generated(name, schema) {
  const cwd = join(scratch, `prisma-${name}`);
  rmSync(cwd, { recursive: true, force: true });
  const { code, stderr } = await prismaGenerate(cwd, schema);
  if (code !== 0) throw new Error(stderr);
  return {
    ...(await import(join(cwd, 'prisma/client.ts'))),
    ...(await import(join(cwd, 'patch-models.ts'))),
  };
}
