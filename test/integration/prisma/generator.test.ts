import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { filesOf } from '../../support/docs.js';
import { bin, CLEAN, folder, root, run, typeCheck } from '../../support/processes.js';
import { header, prismaGenerate, scratch } from './generate.js';
import { shopModels, shopTypes } from './shop.js';

const ONLY_OURS = ['--generator', 'patch'];

const blog = `
model Post {
  id       Int       @id @default(autoincrement())
  edited   DateTime  @updatedAt
  authorId String
  author   Author    @relation(fields: [authorId], references: [email])
  parentId Int?
  parent   Post?     @relation("replies", fields: [parentId], references: [id])
  replies  Post[]    @relation("replies")
  cites    Post[]    @relation("citing")
  citedBy  Post[]    @relation("citing")
  parts    Part[]
}
model Author {
  nick  String? @unique
  email String  @unique
  posts Post[]
}
model Part {
  postId Int
  post   Post @relation(fields: [postId], references: [id])
  número Int
  @@id([postId, número])
}
`;

test('writes keys, defaults and relations, and deletes only children that cannot be without their parent', async () => {
  const cwd = folder({}, scratch);
  expect(await prismaGenerate(cwd, header('sqlite', './new/models.mjs') + blog, ONLY_OURS)).toMatchObject({
    code: 0,
  });
  const { models } = await import(join(cwd, 'new/models.mjs'));
  expect(models).toEqual({
    Post: {
      key: ['id'],
      defaults: ['id', 'edited'],
      unique: [],
      relations: {
        author: { model: 'Author', ownKey: ['authorId'], onRemove: 'detach' },
        parent: { model: 'Post', ownKey: ['parentId'], onRemove: 'detach' },
        replies: { model: 'Post', childKey: ['parentId'], onRemove: 'detach' },
        cites: { model: 'Post', manyToMany: true },
        citedBy: { model: 'Post', manyToMany: true },
        parts: { model: 'Part', childKey: ['postId'], onRemove: 'delete' },
      },
    },
    Author: {
      key: ['email'],
      defaults: [],
      unique: ['nick', 'email'],
      relations: { posts: { model: 'Post', childKey: ['authorId'], onRemove: 'delete' } },
    },
    Part: {
      key: ['postId', 'número'],
      defaults: [],
      unique: [],
      relations: { post: { model: 'Post', ownKey: ['postId'], onRemove: 'detach' } },
    },
  });
});

test('refuses an output that is no module, and leaves it as it is', async () => {
  const cwd = folder({ 'notes.txt': 'Mine' }, scratch);
  const { code, stderr } = await prismaGenerate(cwd, header('sqlite', './notes.txt') + blog, ONLY_OURS);
  expect([code, readFileSync(join(cwd, 'notes.txt'), 'utf8')]).toEqual([1, 'Mine']);
  expect(stderr).toContain('must be a TypeScript or JavaScript file');
});

test('says how to use it when it is run by hand', async () => {
  const { code, stderr } = await run(join(root, 'dist/esm/cli/prisma-generator/bin.js'), []);
  expect([code, stderr]).toEqual([2, expect.stringContaining('provider = "graphql-patch-prisma"')]);
});

test("the recipe compiles with generated patches and models, and Prisma's row types", async () => {
  const files = filesOf('docs/prisma.md');
  const asProject = (text) => text.replaceAll(/\bShop\b/g, 'Project').replaceAll(/\bitems\b/g, 'milestones');
  const cwd = folder(
    {
      'prisma.ts': files['prisma.ts'],
      'by-hand.ts': files['patch-models.ts'],
      'schema.graphql': `${asProject(shopTypes)}
        type Query { project: Project }
        input ProjectPatch @patch(of: "Project", required: ["id"], children: [
          { of: "Item" }, { of: "Plan", key: ["tier"] }, { of: "Keeper", mode: LINK }, { of: "Badge", mode: LINK }
        ])`,
      'codegen.ts': `export default {
        schema: { './schema.graphql': { loader: 'graphql-patch/loader' } },
        generates: { './generated.ts': {
          plugins: ['typescript', 'graphql-patch/codegen'],
          config: { scalars: { JSON: 'Record<string, unknown>', DateTime: 'Date | string', Decimal: 'string', BigInt: 'string' } },
        } },
      };`,
      'more.ts': `
        import { type ProjectPatch, patches } from './generated.js';
        import type { PrismaClient } from './prisma/client.js';
        declare const prisma: PrismaClient;
        declare const input: ProjectPatch;
        const project = await prisma.project.findFirstOrThrow({ include: { milestones: true, keeper: true, plans: true } });
        await patches.ProjectPatch.save(project, input);
        patches.ProjectPatch.toInput(project);
        // @ts-expect-error Only a store turns a string into a Decimal.
        patches.ProjectPatch.apply(project, input);
        // @ts-expect-error It is another model.
        await patches.ProjectPatch.save(await prisma.item.findFirstOrThrow(), input);
        // @ts-expect-error A column cannot hold its field.
        await patches.ProjectPatch.save({ ...project, slug: 1 }, input);
        // @ts-expect-error A loaded child cannot hold its field.
        await patches.ProjectPatch.save({ ...project, milestones: [{ ...project.milestones[0], name: 1 }] }, input);`,
    },
    scratch,
  );
  const source = 'datasource db {\n  provider = "postgresql"\n  schemas = ["public", "sales"]\n}';
  expect(await prismaGenerate(cwd, files['schema.prisma'] + source + asProject(shopModels))).toMatchObject({
    code: 0,
  });
  expect(await run(bin('graphql-codegen'), [], { cwd })).toMatchObject({ code: 0 });
  expect(await typeCheck(cwd, ['prisma.ts', 'by-hand.ts', 'more.ts'])).toEqual(CLEAN);
});
