import { DefaultLogger, EntitySchema, MikroORM } from '@mikro-orm/postgresql';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';

const [id, text] = [{ type: 'number', primary: true }, { type: 'text' }];
const entities = [
  new EntitySchema({
    name: 'Board',
    properties: {
      id,
      name: text,
      note: { ...text, nullable: true },
      rank: { type: 'number' },
      cards: { kind: '1:m', entity: 'Card', mappedBy: 'board', orphanRemoval: true },
      tags: {
        kind: 'm:n',
        entity: 'Tag',
        pivotTable: '_BoardToTag',
        joinColumn: 'A',
        inverseJoinColumn: 'B',
      },
    },
  }),
  new EntitySchema({
    name: 'Card',
    properties: { id, board: { kind: 'm:1', entity: 'Board' }, title: text, done: { type: 'boolean' } },
  }),
  new EntitySchema({ name: 'Tag', properties: { id, name: text } }),
];

export async function open(clientUrl) {
  let statements = 0;
  class Counter extends DefaultLogger {
    logQuery() {
      statements++;
    }
  }
  const orm = await MikroORM.init({ entities, clientUrl, loggerFactory: (options) => new Counter(options) });
  return {
    async load(populate) {
      const em = orm.em.fork();
      return { em, board: await em.findOneOrFail('Board', 1, { populate }) };
    },
    ours: ({ em, board }, save) => save(board, mikroOrmAdapter(em)),
    async theirs({ em, board }, { scalars, edit, create, remove, link }) {
      if (link.length > 0) board.tags.add(await em.find('Tag', link));
      Object.assign(board, scalars);
      for (const { id, title } of edit) em.getReference('Card', id).title = title;
      for (const card of create) em.create('Card', { ...card, board });
      if (remove.length > 0) board.cards.remove(remove.map((id) => em.getReference('Card', id)));
      await em.flush();
    },
    adapter: () => mikroOrmAdapter(orm.em.fork()),
    statements: () => statements,
    close: () => orm.close(),
  };
}
