import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { manyTypes } from './jobs.js';
import { printHeading, printRow } from './measure.js';

const cwd = resolve('.scratch/bench');
const run = (name, ...args) =>
  execFileSync(resolve('node_modules/.bin', name), args, { cwd, encoding: 'utf8' });

/** Type-checks generated code with one call of `apply` per declared input, and the same without our plugin. */
export function benchTsc() {
  printHeading('tsc', ['Declared inputs', 'Plugins', 'Check time', 'Memory']);
  for (const [size, isOurs] of [
    [20, true],
    [200, true],
    [200, false],
  ]) {
    const plugins = ['typescript', 'typescript-resolvers', ...(isOurs ? ['graphql-patch/codegen'] : [])];
    const call = (n) =>
      `export const use${n} = (entity: g.Thing${n}, input: g.Thing${n}Patch) => ${isOurs ? `g.patches.Thing${n}Patch.apply(entity, input)` : '[entity, input]'};`;
    mkdirSync(cwd, { recursive: true });
    writeFileSync(`${cwd}/schema.graphql`, manyTypes(size));
    writeFileSync(
      `${cwd}/codegen.json`,
      JSON.stringify({
        schema: { 'schema.graphql': { loader: 'graphql-patch/loader' } },
        generates: { 'generated.ts': { plugins } },
      }),
    );
    writeFileSync(
      `${cwd}/use.ts`,
      ["import * as g from './generated.js';", ...Array.from({ length: size }, (_, n) => call(n))].join('\n'),
    );
    run('graphql-codegen', '--silent');
    const report = run(
      'tsc',
      '--noEmit',
      '--strict',
      '--skipLibCheck',
      '--module',
      'nodenext',
      '--types',
      'node',
      '--extendedDiagnostics',
      'use.ts',
    );
    printRow(
      size,
      isOurs ? 'With ours' : 'Stock only',
      `${/Check time:\s*([\d.]+)/.exec(report)[1]} s`,
      `${Math.round(/Memory used:\s*(\d+)/.exec(report)[1] / 1000)} MB`,
    );
  }
  rmSync(cwd, { recursive: true });
}
