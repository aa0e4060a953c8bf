// Compiles src twice, so that the package works through both import and require.
import { execFile } from 'node:child_process';
import { chmod, cp, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { promisify } from 'node:util';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const compile = (project) => promisify(execFile)(process.execPath, [tsc, '--noCheck', '-p', project]);
const commonJs = '{ "type": "commonjs", "sideEffects": false }\n';

await rm('dist', { recursive: true, force: true });

// A copy under its own package.json, because `--module commonjs` would turn import() into require().
await cp('src', 'dist/src', { recursive: true });
await writeFile('dist/src/package.json', commonJs);
await writeFile(
  'dist/src/tsconfig.json',
  JSON.stringify({
    extends: '../../tsconfig.json',
    compilerOptions: { rootDir: '.', outDir: '../cjs' },
    include: ['.'],
    exclude: ['cli'],
  }),
);
await Promise.all([compile('.'), compile('dist/src')]);
await writeFile('dist/cjs/package.json', commonJs);
await rm('dist/src', { recursive: true });
for (const bin of ['bin.js', 'prisma-generator/bin.js']) await chmod(`dist/esm/cli/${bin}`, 0o755);
