import { readFileSync } from 'node:fs';
import { PGlite } from '@electric-sql/pglite';
import { PrismaMariaDb } from '@prisma/adapter-mariadb';
import { PrismaPg } from '@prisma/adapter-pg';
import { prismaAdapter, toInclude } from 'graphql-patch/prisma';
import { PrismaPGlite } from 'pglite-prisma-adapter';
import { describe, expect, test } from 'vitest';
import { conformance } from '../../adapters/conformance.js';
import { M1, trackerPatches } from '../../adapters/tracker.js';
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
};

const byHand = (client, options) => prismaAdapter(client, models, options);
const onRemove = { 'Project.charter': 'delete', 'Milestone.tasks': 'delete', 'Task.subtasks': 'delete' };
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
});
