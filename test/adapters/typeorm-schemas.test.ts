import { transform } from 'graphql-patch';
import { typeOrmAdapter } from 'graphql-patch/typeorm';
import { DataSource, EntitySchema } from 'typeorm';
import { expect, onTestFinished, test } from 'vitest';

const id = { type: 'integer', primary: true, generated: true };
const text = { type: 'text', nullable: true };
const items = { type: 'one-to-many', target: 'Item', inverseSide: 'box' };
const box = { type: 'many-to-one', target: 'Box', inverseSide: 'items', orphanedRowAction: 'delete' };

async function open(...entities) {
  const schemas = entities.map((entity) => new EntitySchema(entity));
  const source = await new DataSource({ type: 'sqljs', entities: schemas, synchronize: true }).initialize();
  onTestFinished(() => source.destroy());
  return { source, manager: source.manager, options: { adapter: typeOrmAdapter(source.manager) } };
}

const { BoxPatch } = transform(`
  type Box { id: ID!  label: Label  items: [Item!]! }
  type Label { front: String  back: String }
  type Item { id: ID!  name: String }
  input BoxPatch @patch(of: "Box", children: [{ of: "Item", allow: [CREATE, UPDATE, REMOVE] }])`).patches;

const embedded = (name, definition) => ({
  [name]: { prefix: false, schema: new EntitySchema({ name, columns: {}, ...definition }) },
});

test.each([
  ['is lazy', { relations: { box: { ...box, lazy: true } } }, items],
  [
    'is inside an embedded',
    { embeddeds: embedded('place', { relations: { box } }) },
    { ...items, inverseSide: 'place.box' },
  ],
])('creates, edits and removes children whose way back to the parent %s', async (_, item, relation) => {
  const { source, options } = await open(
    { name: 'Box', columns: { id }, relations: { items: relation } },
    { name: 'Item', columns: { id, name: text }, ...item },
  );
  const saved = await BoxPatch.saveNew({ items: [{ name: 'a' }, { name: 'b' }] }, options);
  await BoxPatch.save(
    saved,
    {
      items: [
        { id: '1', name: 'c' },
        { id: '2', _remove: true },
      ],
    },
    options,
  );
  expect((await source.query('select * from item')).map(Object.values)).toEqual([[1, 'c', 1]]);
});

test('writes only the changed column of an embedded that is edited in place', async () => {
  class Label {
    #front;
    get front() {
      return this.#front;
    }
    set front(value) {
      this.#front = value;
    }
  }
  const { source, manager, options } = await open({
    name: 'Box',
    columns: { id },
    embeddeds: embedded('label', { target: Label, columns: { front: text, back: text } }),
  });
  await source.query("insert into box values (1, 'a', 'b')");
  const loaded = await manager.findOneByOrFail('Box', { id: 1 });
  await source.query("update box set back = 'theirs'");
  await BoxPatch.save(loaded, { label: { front: 'mine' } }, options);
  expect(await source.query('select front, back from box')).toEqual([{ front: 'mine', back: 'theirs' }]);
});

test("tells a subscriber of a subclass about that class's rows, with their stored state", async () => {
  class Item {}
  class Book extends Item {}
  class Toy extends Item {}
  const inheritance = { pattern: 'STI', column: { name: 'kind', type: 'text' } };
  const { source, manager, options } = await open(
    { name: 'Box', columns: { id }, relations: { items } },
    { name: 'Item', target: Item, columns: { id, name: text }, relations: { box }, inheritance },
    { name: 'Book', target: Book, type: 'entity-child', columns: { isbn: text } },
    { name: 'Toy', target: Toy, type: 'entity-child', columns: {} },
  );
  const parent = await manager.save('Box', {});
  await manager.save(Object.assign(new Book(), { box: parent, name: 'a', isbn: '1' }));
  await manager.save(Object.assign(new Toy(), { box: parent }));
  const loaded = await manager.findOneOrFail('Box', { where: { id: 1 }, relations: { items: true } });
  const seen = [];
  source.subscribers.push({
    listenTo: () => Book,
    afterUpdate: ({ entity, databaseEntity }) =>
      seen.push([entity.name, databaseEntity.constructor, databaseEntity.name, databaseEntity.isbn]),
  });
  await BoxPatch.save(
    loaded,
    {
      items: [
        { id: '1', name: 'b' },
        { id: '2', name: 'c' },
      ],
    },
    options,
  );
  expect(seen).toEqual([['b', Book, 'a', '1']]);
  expect(await source.query('select name from item order by id')).toEqual([{ name: 'b' }, { name: 'c' }]);
});

test('tells apart composite keys that TypeORM would join to the same text', async () => {
  const part = { type: 'text', primary: true };
  const { source, options } = await open(
    { name: 'Box', columns: { id }, relations: { items } },
    { name: 'Item', columns: { a: part, b: part, name: text }, relations: { box } },
  );
  const { Keyed } = transform(`
    type Box { id: ID!  items: [Item!]! }
    type Item { a: String!  b: String!  name: String }
    input Keyed @patch(of: "Box", children: [{ of: "Item", key: ["a", "b"], allow: [UPSERT, UPDATE] }])`).patches;
  const keys = [
    { a: 'x_y', b: 'z' },
    { a: 'x', b: 'y_z' },
  ];
  const saved = await Keyed.saveNew({ items: keys }, options);
  await Keyed.save(saved, { items: keys.map((key) => ({ ...key, name: key.a })) }, options);
  expect(await source.query('select a, name from item order by a')).toEqual([
    { a: 'x', name: 'x' },
    { a: 'x_y', name: 'x_y' },
  ]);
});

test('deletes children of several tables that refer to each other, in whatever order they are named', async () => {
  const names = ['A', 'B', 'C'];
  const { source, options } = await open(
    {
      name: 'Box',
      columns: { id },
      relations: Object.fromEntries(names.map((target) => [target, { ...items, target }])),
    },
    ...names.map((name, index) => ({
      name,
      columns: { id },
      relations: {
        box: { ...box, inverseSide: name },
        ...(index > 0 && { needs: { type: 'many-to-one', target: names[index - 1] } }),
      },
    })),
  );
  const { Empty } = transform(`
    type Box { id: ID!  ${names.map((name) => `${name}: [${name}!]!`)} }
    ${names.map((name) => `type ${name} { id: ID! }`)}
    input Empty @patch(of: "Box", children: [${names.map((name) => `{ of: "${name}", allow: [REMOVE] }`)}])`).patches;
  for (const row of ['box values (1)', 'a values (1, 1)', 'b values (1, 1, 1)', 'c values (1, 1, 1)'])
    await source.query(`insert into ${row}`);
  const removal = [{ id: '1', _remove: true }];
  const loaded = { id: 1, A: [{ id: 1 }], B: [{ id: 1 }], C: [{ id: 1 }] };
  await Empty.save(loaded, { A: removal, B: removal, C: removal }, options);
  expect(await source.query('select id from a union select id from b union select id from c')).toEqual([]);
});
