import { existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { CLEAN, run } from '../support/processes.js';
import { installed, node24, tarball } from './installed.js';

const SCHEMA = {
  // The `exports` of graphql-modules leave out its own types.
  'tsconfig.app.json': JSON.stringify({
    extends: './tsconfig.json',
    compilerOptions: {
      types: ['node'],
      paths: { 'graphql-modules': ['./node_modules/graphql-modules/index.d.ts'] },
    },
  }),
  'src/base/schema.graphql': 'scalar DateTime  type Query { ok: Boolean }  type Mutation { ok: Boolean }',
  'src/user/schema.graphql': `
    enum Size { S M }
    type User { id: ID!  name: String!  born: DateTime  size: Size  role: String! @readonly  pets: [Pet!]! }
    type Pet { id: ID!  name: String! }`,
  'src/edit/schema.graphql': `
    input UserPatch @patch(of: "User", children: [{ of: "Pet", allow: [UPDATE] }])
    extend type Mutation { edit(input: UserPatch!): User! }`,
  'src/user/schema.mappers.ts': `export interface UserMapper {
    id: number; name: string; born: Date | null; size: 'S' | 'M' | null; role: string; pets: { id: string; name: string }[];
  }`,
  'src/db.ts': `import type { UserMapper } from './user/schema.mappers.js';
    export const user: UserMapper = { id: 1, name: 'Ann', born: null, size: null, role: 'user', pets: [{ id: '2', name: 'Rex' }] };
    export const calls = { count: 0 };`,
};

const RESOLVER = `(_parent, { input }) => {
  calls.count++;
  patches.UserPatch.apply(user, input);
  () => {
    patches.UserPatch.create(input) satisfies typeof user;
    // @ts-expect-error
    patches.UserPatch.apply({ ...user, born: '' as string | null }, input);
    // @ts-expect-error
    patches.UserPatch.apply(user, { role: 'admin' });
    // @ts-expect-error
    patches.UserPatch.with({ create: { User: () => ({ name: 1 }) } });
    patches.UserPatch.with({ create: { Pet: () => ({ id: 1 }) } });
  };
  return user;
}`;

const REQUESTS = `
  const edit = (input: string) => send(\`mutation { edit(input: \${input}) { name born size pets { name } } }\`);
  const saved = await edit('{ born: "2020-01-02T00:00:00Z", size: M, pets: [{ id: 2, name: "Max" }] }');
  const refused = await edit('{ name: null }');
  console.log(JSON.stringify([saved, refused.errors?.[0]?.message, calls.count, user.born instanceof Date]));`;

const SERVER_PRESET = {
  'codegen.mjs': `import { defineConfig } from '@eddeee888/gcg-typescript-resolver-files';
    export default {
      schema: [{ 'src/{user,edit}/schema.graphql': { loader: 'graphql-patch/loader' } }, 'src/base/schema.graphql'],
      emitLegacyCommonJSImports: false,
      generates: {
        src: defineConfig({ mergeSchema: false, emitLegacyCommonJSImports: false, typesPluginsConfig: { useTypeImports: true } }),
        'src/patches.generated.ts': { plugins: ['graphql-patch/codegen'] },
      },
    };`,
  'src/edit/resolvers/Mutation/edit.ts': `import type { MutationResolvers } from './../../../types.generated.js';
    import { calls, user } from '../../../db.js';
    import { patches } from '../../../patches.generated.js';
    export const edit: NonNullable<MutationResolvers['edit']> = ${RESOLVER};`,
  ...Object.fromEntries(
    ['Query', 'Mutation'].map((root) => [
      `src/base/resolvers/${root}/ok.ts`,
      `import type { ${root}Resolvers } from './../../../types.generated.js';
      export const ok: NonNullable<${root}Resolvers['ok']> = () => true;`,
    ]),
  ),
  'src/main.ts': `import { makeExecutableSchema } from '@graphql-tools/schema';
    import { graphql } from 'graphql';
    import { guardInputs } from 'graphql-patch';
    import { calls, user } from './db.js';
    import { patches } from './patches.generated.js';
    import { resolvers } from './resolvers.generated.js';
    import { typeDefs } from './typeDefs.generated.js';
    const schema = guardInputs(makeExecutableSchema({ typeDefs, resolvers }), patches);
    const send = (source: string) => graphql({ schema, source });
    ${REQUESTS}`,
};

const MODULES_PRESET = {
  'codegen.mjs': `export default {
    schema: { 'src/*/schema.graphql': { loader: 'graphql-patch/loader' } },
    emitLegacyCommonJSImports: false,
    generates: {
      'src/': {
        preset: 'graphql-modules',
        presetConfig: { baseTypesPath: 'generated.ts', filename: 'types.ts' },
        plugins: ['typescript', 'typescript-resolvers', 'graphql-patch/codegen'],
        config: { useTypeImports: true, scalars: { DateTime: 'Date' }, mappers: { User: './user/schema.mappers.js#UserMapper' } },
      },
    },
  };`,
  'src/main.ts': `import { readFileSync } from 'node:fs';
    import { parse } from 'graphql';
    import { createApplication, createModule } from 'graphql-modules';
    import { makePatchSchema } from 'graphql-patch';
    import { DateTimeResolver } from 'graphql-scalars';
    import { calls, user } from './db.js';
    import type { EditModule } from './edit/types.js';
    import { patches } from './generated.js';
    ({ name: 'Bo', pets: [{ id: '2' }] }) satisfies EditModule.UserPatch;
    const editing: EditModule.Resolvers = { Mutation: { edit: ${RESOLVER} } };
    const modules = Object.entries({ base: { DateTime: DateTimeResolver }, user: {}, edit: editing }).map(([id, resolvers]) =>
      createModule({ id, resolvers, typeDefs: parse(readFileSync(\`src/\${id}/schema.graphql\`, 'utf8')) }));
    const app = createApplication({ modules, schemaBuilder: makePatchSchema });
    const send = async (source: string) => app.createExecution()({ schema: app.schema, document: parse(source), contextValue: {} });
    ${REQUESTS}`,
};

const SERVER = '@eddeee888/gcg-typescript-resolver-files';
const MODULES = ['@graphql-codegen/graphql-modules-preset', 'graphql-modules', 'graphql@16'];
const stock = (version) =>
  ['typescript', 'typescript-resolvers'].map((name) => `@graphql-codegen/${name}@${version}`);

describe.each([
  {
    name: 'codegen 6',
    findNode: async () => process.execPath,
    shared: ['@graphql-codegen/cli@6', 'typescript@5.9', 'graphql-scalars@1'],
    server: [`${SERVER}@0.17`, 'graphql@16'],
    modules: [...MODULES, ...stock(5)],
  },
  {
    name: 'the newest packages on Node 24',
    findNode: node24,
    shared: ['@graphql-codegen/cli', 'typescript', 'graphql-scalars'],
    server: [SERVER, 'graphql@17'],
    modules: [...MODULES, ...stock('latest')],
  },
])('with $name', ({ findNode, shared, server, modules }) => {
  /** Generates, compiles under the settings of `tsc --init`, and sends two mutations. */
  async function expectToServe(files, packages) {
    const node = await findNode();
    const cwd = await installed(
      { ...SCHEMA, ...files },
      [await tarball(), '@types/node@20', ...shared, ...packages],
      ['--ignore-scripts', '--no-audit', '--prefer-offline'],
    );
    const env = { PATH: dirname(node) + delimiter + process.env.PATH };
    const tool = (name, ...args) => run(join(cwd, 'node_modules/.bin', name), args, { cwd, env });
    const generated = await tool('graphql-codegen', '--config', 'codegen.mjs');
    expect(generated.code, generated.stdout + generated.stderr).toBe(0);
    await tool('tsc', '--init');
    expect(await tool('tsc', '--project', 'tsconfig.app.json')).toEqual(CLEAN);
    const { stdout, stderr } = await run(node, ['src/main.js'], { cwd });
    expect(stderr).toBe('');
    expect(JSON.parse(stdout)).toEqual([
      {
        data: { edit: { name: 'Ann', born: '2020-01-02T00:00:00.000Z', size: 'M', pets: [{ name: 'Max' }] } },
      },
      expect.stringMatching(/name.*null/),
      1,
      true,
    ]);
    return cwd;
  }

  test('the server preset gives typed patches, and typeDefs that can be guarded', async () => {
    const cwd = await expectToServe(SERVER_PRESET, server);
    expect(existsSync(join(cwd, 'src/user/resolvers/User.ts'))).toBe(true);
    expect(readFileSync(join(cwd, 'src/typeDefs.generated.ts'), 'utf8')).not.toContain('readonly');
  });

  test('the graphql-modules preset types a derived input in the module that declares it', async () => {
    await expectToServe(MODULES_PRESET, modules);
  });
});
