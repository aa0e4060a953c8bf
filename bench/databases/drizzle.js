import { eq, inArray, relations } from 'drizzle-orm';
import { drizzle } from 'drizzle-orm/node-postgres';
import { boolean, integer, pgTable, primaryKey, serial, text } from 'drizzle-orm/pg-core';
import { drizzleAdapter, toWith } from 'graphql-patch/drizzle';

const boards = pgTable('board', {
  id: serial().primaryKey(),
  name: text().notNull(),
  note: text(),
  rank: integer().notNull(),
});
const cards = pgTable('card', {
  id: serial().primaryKey(),
  boardId: integer('board_id').notNull(),
  title: text().notNull(),
  done: boolean().notNull(),
});
const tags = pgTable('tag', { id: serial().primaryKey(), name: text().notNull() });
const links = pgTable(
  '_BoardToTag',
  { boardId: integer('A').notNull(), tagId: integer('B').notNull() },
  (table) => [primaryKey({ columns: [table.boardId, table.tagId] })],
);
const toBoard = (one, table) => one(boards, { fields: [table.boardId], references: [boards.id] });
const schema = {
  boards,
  cards,
  tags,
  links,
  ofBoards: relations(boards, ({ many }) => ({ cards: many(cards), tags: many(links) })),
  ofCards: relations(cards, ({ one }) => ({ board: toBoard(one, cards) })),
  ofLinks: relations(links, ({ one }) => ({
    board: toBoard(one, links),
    tag: one(tags, { fields: [links.tagId], references: [tags.id] }),
  })),
};

export async function open(url) {
  let statements = 0;
  const db = drizzle(url, { schema, logger: { logQuery: () => statements++ } });
  const adapter = drizzleAdapter(db, { tables: { Board: boards, Tag: tags }, constraintIssues: true });
  return {
    load: (paths) => db.query.boards.findFirst({ where: eq(boards.id, 1), with: toWith(paths) }),
    ours: (board, save) => save(board, adapter),
    theirs: ({ id }, change) => db.transaction((transaction) => byHand(transaction, id, change)),
    adapter: () => adapter,
    statements: () => statements,
    close: () => db.$client.end(),
  };
}

/** Drizzle has no nested writes, so its own way is a statement for each kind of change, and for each edited row. */
async function byHand(db, boardId, { scalars, edit, create, remove, link }) {
  if (Object.keys(scalars).length > 0) await db.update(boards).set(scalars).where(eq(boards.id, boardId));
  for (const { id, ...values } of edit) await db.update(cards).set(values).where(eq(cards.id, id));
  if (create.length > 0)
    await db
      .insert(cards)
      .values(create.map((card) => ({ ...card, boardId })))
      .returning();
  if (remove.length > 0) await db.delete(cards).where(inArray(cards.id, remove));
  if (link.length === 0) return;
  const found = await db.select().from(tags).where(inArray(tags.id, link));
  await db.insert(links).values(found.map((tag) => ({ boardId, tagId: tag.id })));
}
