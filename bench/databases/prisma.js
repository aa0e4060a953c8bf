// Prisma is only installed in test/integration: npm ci --prefix test/integration --ignore-scripts
import { execFileSync } from 'node:child_process';
import { cpSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const root = fileURLToPath(new URL('../..', import.meta.url));
const install = join(root, 'test/integration');
const cwd = join(install, '.scratch/prisma-bench');

const schema = `
generator client {
  provider = "prisma-client-js"
  output   = "./client"
}
generator patch {
  provider = "node ./dist/cli/prisma-generator/bin.js"
  output   = "./patch-models.mjs"
}
datasource db {
  provider = "postgresql"
}
model Board {
  id    Int     @id @default(autoincrement())
  name  String
  note  String?
  rank  Int
  cards Card[]
  tags  Tag[]
  @@map("board")
}
model Card {
  id      Int     @id @default(autoincrement())
  boardId Int     @map("board_id")
  board   Board   @relation(fields: [boardId], references: [id])
  title   String
  done    Boolean
  @@map("card")
}
model Tag {
  id     Int     @id @default(autoincrement())
  name   String
  boards Board[]
  @@map("tag")
}
`;

function generate() {
  mkdirSync(cwd, { recursive: true });
  // A copy, as the adapter has to find @prisma/client above it.
  cpSync(join(root, 'dist/esm'), join(cwd, 'dist'), { recursive: true });
  writeFileSync(join(cwd, 'schema.prisma'), schema);
  // With any executable named as its engine, `generate` downloads none.
  const env = { ...process.env, PRISMA_SCHEMA_ENGINE_BINARY: process.execPath, CHECKPOINT_DISABLE: '1' };
  const prisma = join(install, 'node_modules/.bin/prisma');
  execFileSync(prisma, ['generate', '--schema', 'schema.prisma'], { cwd, env, stdio: 'pipe' });
}

export async function open(connectionString) {
  generate();
  const require = createRequire(join(cwd, 'schema.prisma'));
  const { PrismaPg } = require('@prisma/adapter-pg');
  const { PrismaClient } = require('./client/index.js');
  const { prismaAdapter, toInclude } = await import(join(cwd, 'dist/adapters/prisma/index.js'));
  const { models } = await import(join(cwd, 'patch-models.mjs'));

  const prisma = new PrismaClient({
    adapter: new PrismaPg({ connectionString }),
    log: [{ emit: 'event', level: 'query' }],
    transactionOptions: { timeout: 120_000 },
  });
  let statements = 0;
  prisma.$on('query', () => statements++);
  return {
    load: (relations) => prisma.board.findUniqueOrThrow({ where: { id: 1 }, include: toInclude(relations) }),
    ours: (board, save) => save(board, prismaAdapter(prisma, models, { constraintIssues: true })),
    theirs: ({ id }, change) => prisma.board.update({ where: { id }, data: nestedWrite(change) }),
    adapter: () => prismaAdapter(prisma, models, { constraintIssues: true }),
    statements: () => statements,
    close: () => prisma.$disconnect(),
  };
}

/** Prisma runs a nested write in a transaction by itself. */
function nestedWrite({ scalars, edit, create, remove, link }) {
  const cards = {
    ...(edit.length > 0 && { update: edit.map(({ id, ...data }) => ({ where: { id }, data })) }),
    ...(create.length > 0 && { createMany: { data: create } }),
    ...(remove.length > 0 && { deleteMany: { id: { in: remove } } }),
  };
  return {
    ...scalars,
    ...(Object.keys(cards).length > 0 && { cards }),
    ...(link.length > 0 && { tags: { connect: link.map((id) => ({ id })) } }),
  };
}
