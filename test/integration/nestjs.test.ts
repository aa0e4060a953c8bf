import { cpSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bin, CLEAN, root, run, TSC_FLAGS } from '../support/processes.js';
import { expectToPatch, recipes } from './recipes.js';

/** Compiles one file with tsc, as only that records the parameter types that a ValidationPipe reads. */
async function compiled(file, more = {}) {
  const project = await recipes({ 'package.json': '{ "type": "module" }', ...more }, 'docs/nestjs.md');
  const { cwd } = project;
  // Through a link, the package would look for Nest in the root's node_modules.
  const library = join(cwd, 'node_modules/graphql-patch');
  rmSync(library);
  for (const path of ['dist', 'package.json'])
    cpSync(join(root, path), join(library, path), { recursive: true });
  if (file === 'schema-first.ts') await project.generate();
  const flags = [...TSC_FLAGS, '--experimentalDecorators', '--emitDecoratorMetadata', '--isolatedModules'];
  expect(await run(bin('tsc'), [...flags, file], { cwd })).toEqual(CLEAN);
  return project;
}

test.each(['code-first', 'schema-first'])(
  '%s applies a nested update behind a ValidationPipe, and shows the issues of a refused one',
  async (name) => {
    const { serve } = await compiled(`${name}.ts`);
    await expectToPatch(await serve(`${name}.js`));
  },
);

/** The compiled fixture. `start` runs it in one of its modes, and returns what it printed. */
async function apps() {
  const { cwd } = await compiled('app.ts', {
    'app.ts': readFileSync(join(root, 'test/integration/fixtures/nest-app.ts.txt'), 'utf8'),
  });
  return {
    cwd,
    start: async (name) => JSON.parse((await run(process.execPath, ['app.js', name], { cwd })).stdout),
  };
}

test('code first writes renamed fields to their properties, keeps values whole, and refuses what a pipe could empty', async () => {
  const { cwd, start } = await apps();

  const row = {
    user_id: '1',
    first_name: 'Bo',
    made_by: 'Cy',
    born: '2000-01-02T00:00:00.000Z',
    address: { zip_code: '9', city: 'Oslo' },
    pets: [{ pet_id: '2', name: 'Max' }],
  };
  expect(await start('works')).toEqual({ rows: [row, row], isDate: true });
  expect(readFileSync(join(cwd, 'schema.gql'), 'utf8')).toMatch(/input UserPatch \{[^}]*firstName: String\n/);

  const { error } = await start('classes');
  for (const [method, input, type, fix] of [
    ['asEntity', 'UserPatch', 'User', 'typeof UserPatch.Input'],
    ['inArgs', 'UserPatch', 'UpdateArgs', 'Readonly<UpdateArgs>'],
    ['withBody', 'BodyPatch', 'BodyPatch', 'Readonly<BodyPatch>'],
  ]) {
    expect(error).toContain(
      `Parameter 1 of Classes.${method} takes the derived input ${input}, but its type is the class ${type}, so a ValidationPipe could empty it. Type it as ${fix}`,
    );
  }

  expect((await start('untransformed')).error).toContain(
    'UserPatch has not been derived. Give GraphQLModule the option',
  );
});
