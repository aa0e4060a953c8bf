import { readFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';
import { prismaAdapter, toInclude } from 'graphql-patch/prisma';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { describe, expect, test } from 'vitest';
import { conformance } from '../../adapters/conformance.js';
import { boardPatches, M1, trackerPatches } from '../../adapters/tracker.js';
import { hasMariaDb, onMariaDb } from '../../support/mariadb.js';
import { connect, hasPostgres, onPostgres } from '../../support/postgres.js';
import { issuesOfAsync } from '../../support/refusals.js';
import { generated, header } from './generate.js';

const tracker = readFileSync(new URL('schema.prisma', import.meta.url), 'utf8').replace(
  /^.*?(?=^model)/ms,
  '',
);
const postgres = await generated('postgres', header('postgresql') + tracker);

const owned = (model, childKey = 'projectId') => ({ model, childKey, onRemove: 'delete' });
const tags = { model: 'Tag', manyToMany: true };
const models = {
  Project: {
    defaults: ['status', 'version'],
    relations: {
      owner: { model: 'Person', ownKey: 'ownerId' },
      labels: { model: 'Label', manyToMany: true },
      charter: { model: 'Charter', ownKey: 'charterId', onRemove: 'delete' },
      cover: owned('Cover'),
      milestones: owned('Milestone'),
      tickets: owned('Ticket'),
      prices: owned('Price'),
      seats: owned('Seat'),
      pets: { ...owned('Pet'), onRemove: 'detach' },
    },
  },
  Milestone: { relations: { tasks: owned('Task', 'milestoneId') } },
  Task: {
    defaults: ['done'],
    relations: { subtasks: owned('Task', 'parentId'), assignee: { model: 'Person', ownKey: 'assigneeId' } },
  },
  Price: { key: ['region', 'sku'] },
  Seat: { key: ['projectId', 'code'] },
  Board: {
    relations: { owner: { model: 'Person', ownKey: 'ownerId' }, lanes: owned('Lane', 'boardId'), tags },
  },
  Lane: { relations: { cards: owned('Card', 'laneId') } },
  Card: {
    relations: { subcards: owned('Card', 'parentId'), topic: { model: 'Tag', ownKey: 'topicId' }, tags },
  },
};

const byHand = (client, options) => prismaAdapter(client, models, options);
const onRemove = {
  'Project.charter': 'delete',
  'Milestone.tasks': 'delete',
  'Task.subtasks': 'delete',
  'Lane.cards': 'delete',
  'Card.subcards': 'delete',
};
const byGenerator = (output) => (client, options) =>
  prismaAdapter(client, output.models, { onRemove, ...options });

function prismaStore({ PrismaClient }, adapterOf, adapter, database, close) {
  const log = [];
  const prisma = new PrismaClient({ adapter, log: [{ emit: 'event', level: 'query' }] });
  prisma.$on('query', ({ query }) => log.push(query));
  const request = (client, options) => ({
    client,
    adapter: adapterOf(client, options),
    load: (id, relations) =>
      client.project.findUniqueOrThrow({ where: { id }, include: toInclude(relations) }),
    loadBoard: (id, relations) =>
      client.board.findUniqueOrThrow({ where: { id }, include: toInclude(relations) }),
    listOf: (entity, property) => entity[property],
    loadFiltered: (id) =>
      client.project.findUniqueOrThrow({
        where: { id },
        include: { milestones: { where: { title: 'Alpha' } } },
      }),
    flush() {},
    transaction: (work) => client.$transaction((inner) => work(request(inner, options)), { timeout: 60_000 }),
  });
  return {
    page: 'docs/prisma.md',
    recipe: 'prisma.ts',
    dialect: 'postgres',
    perRow: { edited: 1 },
    petConfig: { discriminator: 'kind' },
    prisma,
    log,
    sql: async (statement) => (await database.query(statement)).rows,
    request: (options) => request(prisma, options),
    close: () => prisma.$disconnect().then(close),
  };
}

const { Plain, Versioned } = trackerPatches({ discriminator: 'kind' });

function manyChildren(store, count) {
  test.each([
    ['in a few statements', 50, 10],
    ['also when the sequence is behind a key that was given', 1_000_000, count * 3],
  ])('gives each of many new children its own key, %s', async (_, given, most) => {
    await store.sql(`insert into pet (id, project_id, kind) values (${given}, 1, 'Cat')`);
    const { adapter, load } = store.request();
    const project = await load(1, ['pets']);
    const pets = Array.from({ length: count }, (_, n) =>
      n % 2 ? { dog: { tricks: n } } : { cat: { lives: n } },
    );
    store.log.length = 0;
    await Plain.save(project, { pets }, { adapter });
    expect(store.log.length).toBeLessThan(most);
    expect(project.pets.slice(3).map((pet) => pet.tricks ?? pet.lives)).toEqual([...pets.keys()]);
    const inOrder = (all) => all.toSorted((a, b) => a.id - b.id);
    expect(inOrder(project.pets)).toEqual(inOrder((await load(1, ['pets'])).pets));
  });
}

describe('on PGlite', () => {
  const database = new PGlite();
  const store = prismaStore(postgres, byHand, new PrismaPGlite(database), database, () => database.close());
  conformance(store);
  manyChildren(store, 500);

  test('never sends a condition with undefined in it, which would match every row', async () => {
    const { adapter } = store.request();
    const project = await store.prisma.project.findUnique({
      where: { id: 1 },
      select: { name: true, milestones: true },
    });
    await expect(Plain.save(project, { name: 'All' }, { adapter })).rejects.toThrow(
      'This Project has no "id"',
    );
    await expect(
      Versioned.save({ ...project, id: 1 }, { version: 1, name: 'All' }, { adapter }),
    ).rejects.toThrow('"Project.version"');
    expect(await store.sql("select id from project where name = 'All'")).toEqual([]);
  });

  test('keeps a bigint key that a number could not hold', async () => {
    const { adapter, load } = store.request();
    await Plain.save(
      await load(1, ['tickets']),
      { tickets: [{ id: '9007199254740993', title: 'Big' }] },
      { adapter },
    );
    await Plain.save(
      await load(1, ['tickets']),
      { tickets: [{ id: '9007199254740993', title: 'Bigger' }] },
      { adapter },
    );
    expect(await store.sql("select id::text from ticket where title = 'Bigger'")).toEqual([
      { id: '9007199254740993' },
    ]);
  });

  test('says what is missing from the description of the models', async () => {
    const input = { milestones: [{ id: M1, title: 'First' }] };
    const save = async (described) =>
      Plain.save(await store.request().load(1, ['milestones']), input, {
        adapter: prismaAdapter(store.prisma, described),
      });
    await expect(save({})).rejects.toThrow(
      'The patch goes into "Project.milestones", but the adapter knows no such relation.',
    );
    await expect(save({ Project: { relations: { milestones: { model: 'Milestone' } } } })).rejects.toThrow(
      'The relation Project.milestones needs a childKey or ownKey',
    );
  });
});

describe.runIf(hasPostgres)('on PostgreSQL', async () => {
  if (!hasPostgres) return;
  const store = await onPostgres(async (connectionString) => {
    const database = await connect(connectionString);
    return prismaStore(postgres, byGenerator(postgres), new PrismaPg({ connectionString }), database, () =>
      database.end(),
    );
  });
  conformance(store);

  test('finds the field of a duplicate by the name that map: gives its index', async () => {
    await store.sql('alter table card rename constraint card_title_key to ix_5c1e');
    const { adapter } = store.request({ constraintIssues: true });
    const input = { title: 'A', topicName: 'idea' };
    const updating = boardPatches().CardEdit.update({ id: 1 }, input, { adapter });
    expect(await issuesOfAsync(updating)).toEqual(['DUPLICATE_VALUE title']);
  });

  test("points a moved child's loaded back references at its new parent", async () => {
    const cards = { include: { lane: true, parent: true, subcards: true } };
    const include = { lanes: { include: { cards } } };
    const board = await store.prisma.board.findUnique({ where: { id: 1 }, include });
    const moved = board.lanes.flatMap((lane) => lane.cards).find(({ id }) => id === 1);
    const lanes = [
      { id: '2', cards: [{ id: '1', _remove: true }] },
      { id: '1', cards: [{ id: '4', subcards: [{ id: '1' }] }] },
    ];
    await boardPatches().Edit.save(board, { lanes }, { adapter: store.request().adapter });
    expect(moved).toMatchObject({ laneId: null, lane: null, parentId: 4, parent: { id: 4, title: 'D' } });
  });

  test('lets exactly one of several simultaneous saves of a version through', async () => {
    const { adapter, load } = store.request();
    const projects = await Promise.all([1, 2, 3, 4].map(() => load(1, [])));
    const saves = projects.map((project, index) =>
      Versioned.save(project, { version: 1, name: `By ${index}` }, { adapter }),
    );
    const outcomes = await Promise.all(
      saves.map((saving) =>
        saving.then(
          () => 'saved',
          () => issuesOfAsync(saving),
        ),
      ),
    );
    expect(outcomes.flat().sort()).toEqual([...Array(3).fill('VERSION_CONFLICT version'), 'saved']);
  });
});

describe.runIf(hasMariaDb)('on MariaDB', async () => {
  if (!hasMariaDb) return;
  const mysql = await generated('mysql', header('mysql') + tracker.replaceAll('@db.Uuid', ''));
  const store = await onMariaDb((url) => ({
    ...prismaStore(mysql, byGenerator(mysql), new PrismaMariaDb(url)),
    dialect: 'mariadb',
    perRow: { edited: 1 },
  }));
  conformance(store);
  manyChildren(store, 20);

  /** Runs in a transaction whose snapshot is older than these statements. */
  const after = (statements, run, client = store.prisma) =>
    client.$transaction(async (inner) => {
      await inner.project.findMany();
      for (const statement of statements) await store.sql(statement);
      return run({ adapter: byGenerator(mysql)(inner) });
    });

  test("reads past the snapshot of the caller's transaction, in Prisma's types", async () => {
    const meanwhile = [
      "update project set note = 'New' where id = 1",
      "insert into ticket values (5000000009, 1, 'New')",
      'update task set done = true where id = 1',
      'insert into "_LabelToProject" values (3, 1)',
    ];
    const include = { tickets: true, labels: true, owner: true, milestones: { include: { tasks: true } } };
    const validate = { Project: { '~standard': { validate: () => ({}) } } };
    const input = { labels: ['1'], milestones: [{ id: M1, tasks: [{ id: '1', title: 'Draw' }] }] };
    const project = await after(meanwhile, (options) =>
      Plain.update({ id: 1 }, input, { ...options, validate }),
    );
    const { milestones, ...stored } = await store.prisma.project.findUnique({ where: { id: 1 }, include });
    expect(project).toMatchObject({ ...stored, note: 'New', labels: [{ id: 1 }] });
    expect(stored.labels).toHaveLength(1);
    expect(project.milestones[0]).toEqual(milestones[0]);
  });

  test('refuses a row that is newer than what an extension could filter', async () => {
    const client = store.prisma.$extends({
      query: { board: { findMany: ({ args, query }) => query(args) } },
    });
    const update = (options) => boardPatches().Edit.update({ id: 1 }, { low: 1 }, options);
    expect(await issuesOfAsync(after(['update board set high = 5'], update, client))).toEqual([
      'VERSION_CONFLICT',
    ]);
    expect(await after([], update, client)).toMatchObject({ low: 1, high: 5 });
  });
});
