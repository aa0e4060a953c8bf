#!/usr/bin/env node
import { createInterface } from 'node:readline';
import { type GeneratorOptions, generate } from './generate.js';

interface Request {
  readonly id: number;
  readonly method: string;
  readonly params: GeneratorOptions;
}

const MANIFEST = { prettyName: 'graphql-patch models', defaultOutput: './patch-models.ts' };

async function answer({ method, params }: Request): Promise<object> {
  try {
    if (method === 'getManifest') return { result: { manifest: MANIFEST } };
    if (method !== 'generate') return { error: { code: -32601, message: `There is no method "${method}".` } };
    await generate(params);
    return { result: null };
  } catch (error) {
    return { error: { code: -32000, message: (error as Error).message, data: {} } };
  }
}

if (process.env.PRISMA_GENERATOR_INVOCATION === 'true') {
  // Prisma speaks JSON-RPC, a message per line, and listens on stderr.
  for await (const line of createInterface({ input: process.stdin })) {
    const request: Request = JSON.parse(line);
    process.stderr.write(
      `${JSON.stringify({ jsonrpc: '2.0', id: request.id, ...(await answer(request)) })}\n`,
    );
  }
} else {
  process.stderr.write(
    'Prisma runs this generator. Add it to your schema, then run prisma generate:\n\ngenerator patch {\n  provider = "graphql-patch-prisma"\n  output   = "./patch-models.ts"\n}\n',
  );
  process.exitCode = 2;
}
