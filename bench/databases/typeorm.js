import { toRelations, typeOrmAdapter } from 'graphql-patch/typeorm';
import { DataSource, EntitySchema, In } from 'typeorm';

const id = { type: 'integer', primary: true, generated: true };
const text = { type: 'text' };
const joinTable = { name: '_BoardToTag', joinColumn: { name: 'A' }, inverseJoinColumn: { name: 'B' } };
const entities = [
  {
    name: 'Board',
    columns: { id, name: text, note: { ...text, nullable: true }, rank: { type: 'integer' } },
    relations: {
      cards: { type: 'one-to-many', target: 'Card', inverseSide: 'board', cascade: true },
      tags: { type: 'many-to-many', target: 'Tag', joinTable },
    },
  },
  {
    name: 'Card',
    columns: { id, title: text, done: { type: 'boolean' } },
    relations: {
      board: {
        type: 'many-to-one',
        target: 'Board',
        inverseSide: 'cards',
        joinColumn: { name: 'board_id' },
        nullable: false,
        orphanedRowAction: 'delete',
      },
    },
  },
  { name: 'Tag', columns: { id, name: text } },
].map((entity) => new EntitySchema(entity));

export async function open(url) {
  let statements = 0;
  const logger = { logQuery: () => statements++, logQueryError() {}, logQuerySlow() {}, log() {} };
  const source = await new DataSource({ type: 'postgres', url, entities, logger }).initialize();
  const { manager } = source;
  return {
    load: (relations) =>
      manager.findOneOrFail('Board', { where: { id: 1 }, relations: toRelations(relations) }),
    ours: (board, save) => save(board, typeOrmAdapter(manager)),
    adapter: () => typeOrmAdapter(manager),
    async theirs(board, { scalars, edit, create, remove, link }) {
      Object.assign(board, scalars);
      if (board.cards) {
        const cards = new Map(board.cards.map((card) => [card.id, card]));
        for (const { id, title } of edit) cards.get(id).title = title;
        for (const id of remove) cards.delete(id);
        board.cards = [...cards.values(), ...create.map((card) => ({ ...card }))];
      }
      if (link.length > 0) board.tags = await manager.findBy('Tag', { id: In(link) });
      await manager.save('Board', board);
    },
    statements: () => statements,
    close: () => source.destroy(),
  };
}
