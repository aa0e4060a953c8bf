import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { bin, CLEAN, folder, root, run, typeCheck } from '../support/processes.js';
import { generate, loader, plugins } from './generate.js';

const read = (path) => readFileSync(join(root, 'test/types', path), 'utf8');

test('the committed generated code is up to date', async () => {
  expect(await run(bin('graphql-codegen'), ['--config', 'codegen.ts', '--check'])).toMatchObject({ code: 0 });
});

describe('the generated types', () => {
  const shared = {
    scalars: { Date: 'Date', JSON: 'unknown' },
    mappers: {
      shop_order: './entities.js#OrderEntity',
      Line: './entities.js#LineEntity',
      User: './entities.js#UserEntity',
    },
  };
  const custom = {
    enumsAsTypes: true,
    namingConvention: 'keep',
    typesPrefix: 'Gql',
    inputMaybeValue: 'T | undefined',
    immutableTypes: true,
  };

  test.each([
    ['default-config.ts', plugins, {}],
    ['custom-config.ts', plugins, custom],
    ['custom-config.ts', ['typescript', 'graphql-patch/codegen'], custom],
  ])('pass the type tests in %s with %j', async (file, used, config) => {
    const { cwd, code, output } = await generate(
      { 'shop.graphql': read('schema/shop.graphql'), 'entities.ts': read('entities.ts'), [file]: read(file) },
      {
        schema: { 'shop.graphql': { loader } },
        generates: { 'generated.ts': { plugins: used, config: { ...shared, ...config } } },
      },
    );
    expect(code, output).toBe(0);
    expect(await typeCheck(cwd, [file], ['--declaration'])).toEqual(CLEAN);
  });
});

test('the generated types hold an entity to the source fields behind @writes, and to its positions', async () => {
  const { cwd, code, output } = await generate(
    {
      'a.graphql': read('schema/writes.graphql'),
      'entities.ts': read('entities.ts'),
      'writes.ts': read('writes.ts'),
    },
    { schema: { 'a.graphql': { loader } }, generates: { 'generated.ts': { plugins } } },
  );
  expect(code, output).toBe(0);
  expect(await typeCheck(cwd, ['writes.ts'], ['--declaration'])).toEqual(CLEAN);
});

test('code that was generated for format 1 still compiles and works', async () => {
  const cwd = folder({
    // As the first release wrote it. Never regenerate this file.
    'generated.ts': read('../fixtures/format-1/generated.ts'),
    'use.ts': `import { type Project, patches } from './generated.js';
      const project: Project = { id: '1', name: 'a', description: null, budget: null, createdAt: '', milestones: [{ id: '2', title: 'b', tasks: [] }] };
      patches.ProjectPatch.apply(project, { id: '1', name: 'c', milestones: [{ id: '2', _remove: true }, { title: 'd' }] });
      console.log(project.name, JSON.stringify(project.milestones));
      // @ts-expect-error
      () => patches.ProjectPatch.apply({ id: '1' }, { id: '1' });`,
  });
  expect(await typeCheck(cwd, ['use.ts'])).toEqual(CLEAN);
  expect(await run(bin('tsx'), ['use.ts'], { cwd })).toEqual({
    ...CLEAN,
    stdout: 'c [{"title":"d","tasks":[]}]\n',
  });
});

describe('the loader', () => {
  const generates = { 'generated.ts': { plugins } };

  test('derives all its pointers together, with the options beside one of them', async () => {
    const { cwd, code, output } = await generate(
      {
        'types/user.graphql':
          'type User @key(fields: "id") { id: ID!  name: String!  role: String } extend type Query { user: User }',
        'types/broken.graphql': 'type {',
        'inputs.graphql': 'input UserPatch @patch(of: "User")',
        'patch.mjs':
          'export default { fields: { "User.role": { readonly: true } }, limits: { maxItems: 5 } };',
        'use.ts': `import { patches } from './generated.js';
          console.log(JSON.stringify(patches.UserPatch.create({ name: 'Ann' })));`,
      },
      {
        schema: [
          { 'inputs.graphql': { loader } },
          { 'types/*.graphql': { loader, patch: 'patch.mjs' } },
          '!types/broken.graphql',
        ],
        generates,
      },
    );
    expect(code, output).toBe(0);
    expect(readFileSync(join(cwd, 'generated.ts'), 'utf8')).toMatch(
      /export type UserPatch = \{\n {2}id\?.*\n.*\n {2}name\?.*\n\};/,
    );
    expect(await run(bin('tsx'), ['use.ts'], { cwd })).toEqual({
      ...CLEAN,
      stdout: '{"name":"Ann","role":null}\n',
    });
  });

  test('shows a problem with its file and line', async () => {
    const files = { 'a.graphql': 'type User { name: String }\ninput A @patch(of: "Usre")' };
    const { code, output } = await generate(files, { schema: { 'a.graphql': { loader } }, generates });
    expect(code).toBe(1);
    expect(output).toMatch(/a\.graphql:2:20\s+A names the unknown type "Usre"/);
  });

  test('is asked for by the plugin', async () => {
    const { code, output } = await generate(
      { 'a.graphql': 'type Query { a: Int }' },
      { schema: 'a.graphql', generates },
    );
    expect(code).toBe(1);
    expect(output).toContain('needs the schema from our loader');
  });
});
