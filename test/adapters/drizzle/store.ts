import { randomUUID } from 'node:crypto';
import { eq, sql } from 'drizzle-orm';
import * as mysql from 'drizzle-orm/mysql-core';
import * as pg from 'drizzle-orm/pg-core';
import * as sqlite from 'drizzle-orm/sqlite-core';
import { drizzleAdapter, toWith } from 'graphql-patch/drizzle';
import { connect, isV2 } from './databases.js';

export const COLUMNS = {
  sqlite: {
    ...sqlite,
    table: sqlite.sqliteTable,
    id: () => sqlite.integer().primaryKey({ autoIncrement: true }),
    uuid: sqlite.text,
    newUuid: () => sqlite.text().primaryKey().$defaultFn(randomUUID),
    big: () => sqlite.integer(),
    json: (name) => sqlite.text(name, { mode: 'json' }),
    boolean: () => sqlite.integer({ mode: 'boolean' }),
  },
  postgres: {
    ...pg,
    table: pg.pgTable,
    id: () => pg.integer().primaryKey().generatedByDefaultAsIdentity(),
    newUuid: () => pg.uuid().primaryKey().defaultRandom(),
    big: () => pg.bigint({ mode: 'bigint' }),
    json: pg.jsonb,
  },
  mariadb: {
    ...mysql,
    table: mysql.mysqlTable,
    integer: mysql.int,
    id: () => mysql.int().primaryKey().autoincrement(),
    uuid: (name) => mysql.varchar(name, { length: 36 }),
    newUuid: () => mysql.varchar({ length: 36 }).primaryKey().default(sql`(uuid())`),
    big: () => mysql.bigint({ mode: 'bigint' }),
  },
};

function trackerTables({ table, id, uuid, newUuid, big, json, boolean, integer, text, primaryKey }) {
  const owned = () => integer('project_id').notNull();
  const required = () => text().notNull();
  const keyOf =
    (...fields) =>
    (columns) => [primaryKey({ columns: fields.map((field) => columns[field]) })];
  const join = (name, a, b) =>
    table(name, { [a]: integer('A').notNull(), [b]: integer('B').notNull() }, keyOf(a, b));
  const version = () => integer().notNull().default(1);
  return {
    person: table('person', { id: id(), name: required() }),
    label: table('label', { id: id(), name: required() }),
    charter: table('charter', { id: id(), version: version(), text: required() }),
    project: table('project', {
      id: id(),
      version: version(),
      name: required(),
      status: required().default('active'),
      note: text(),
      settings: json('settings'),
      checklist: json('checklist'),
      budget: json('budget_json'),
      ownerId: integer('owner_id'),
      charterId: integer('charter_id').unique(),
    }),
    projectLabel: join('_LabelToProject', 'labelId', 'projectId'),
    cover: table('cover', { id: id(), projectId: owned().unique(), url: required() }),
    milestone: table('milestone', { id: newUuid(), projectId: owned(), title: required() }),
    task: table('task', {
      id: id(),
      milestoneId: uuid('milestone_id'),
      parentId: integer('parent_id'),
      title: required().unique('title'),
      done: boolean().notNull().default(false),
      assigneeId: integer('assignee_id'),
    }),
    ticket: table('ticket', { id: big().primaryKey(), projectId: owned(), title: required() }),
    price: table(
      'price',
      { region: required(), sku: integer().notNull(), projectId: owned(), cents: integer().notNull() },
      keyOf('region', 'sku'),
    ),
    seat: table('seat', { projectId: owned(), code: required(), holder: text() }, keyOf('projectId', 'code')),
    pet: table('pet', {
      id: id(),
      projectId: integer('project_id'),
      kind: required(),
      tricks: integer(),
      lives: integer(),
    }),
    tag: table('tag', { id: id(), name: required().unique() }),
    board: table('board', {
      id: id(),
      name: required(),
      low: integer().notNull().default(0),
      high: integer().notNull().default(10),
      secret: text(),
      ownerId: integer('owner_id'),
    }),
    lane: table('lane', {
      id: id(),
      boardId: integer('board_id').notNull(),
      position: integer().notNull(),
      title: required(),
    }),
    card: table('card', {
      id: id(),
      laneId: integer('lane_id'),
      parentId: integer('parent_id'),
      position: integer().notNull(),
      title: required().unique(),
      secret: text(),
      topicId: integer('topic_id'),
    }),
    boardTag: join('_BoardToTag', 'boardId', 'tagId'),
    cardTag: join('_CardToTag', 'cardId', 'tagId'),
  };
}

const links = [
  ['project', 'ownerId', 'owner', 'person'],
  ['project', 'charterId', 'charter', 'charter'],
  ['cover', 'projectId', 'project', 'project', 'cover', true],
  ...['milestone', 'ticket', 'price', 'seat', 'pet'].map((child) => [
    child,
    'projectId',
    'project',
    'project',
    `${child}s`,
  ]),
  ['task', 'milestoneId', 'milestone', 'milestone', 'tasks'],
  ['task', 'parentId', 'parent', 'task', 'subtasks'],
  ['task', 'assigneeId', 'assignee', 'person'],
  ['board', 'ownerId', 'owner', 'person'],
  ['lane', 'boardId', 'board', 'board', 'lanes'],
  ['card', 'laneId', 'lane', 'lane', 'cards'],
  ['card', 'parentId', 'parent', 'card', 'subcards'],
  ['card', 'topicId', 'topic', 'tag'],
];
const joins = [
  ['project', 'labels', 'label', 'projectLabel', 'projectId', 'labelId'],
  ['board', 'tags', 'tag', 'boardTag', 'boardId', 'tagId'],
  ['card', 'tags', 'tag', 'cardTag', 'cardId', 'tagId'],
];
const deleted = ['Project.charter', 'Milestone.tasks', 'Task.subtasks', 'Lane.cards', 'Card.subcards'];
const onRemove = Object.fromEntries(deleted.map((name) => [name, 'delete']));

/** A select for each relation. Drizzle's relational queries do not run on MariaDB, and deep ones overflow SQLite's parser. */
async function loadBySelects(db, tables, key, where, tree) {
  const rows = await db.select().from(tables[key]).where(where);
  for (const [name, below] of Object.entries(tree))
    for (const row of rows) {
      const next = (target, field, value) =>
        loadBySelects(db, tables, target, eq(tables[target][field], value), below.with ?? {});
      const up = links.find(([child, , own]) => child === key && own === name);
      const down = links.find(([, , , parent, reverse]) => parent === key && reverse === name);
      if (up) row[name] = (await next(up[3], 'id', row[up[1]]))[0] ?? null;
      else if (down) {
        const children = await next(down[0], down[1], row.id);
        row[name] = down[5] ? (children[0] ?? null) : children;
      } else {
        const [, , target, table, ownerField, targetField] = joins.find(
          ([owner, list]) => owner === key && list === name,
        );
        row[name] = [];
        for (const link of await db.select().from(tables[table]).where(eq(tables[table][ownerField], row.id)))
          row[name].push(...(await next(target, 'id', link[targetField])));
      }
    }
  return rows;
}

/** With `relations()`, a resolver loads through the join rows, and puts what they lead to in their place. */
const throughJoinRows = (paths) => paths.map((path) => path.replace(/\b(label|tag)s\b/, '$1s.$1'));
function flatten(row) {
  for (const [name, held] of Object.entries(row ?? {})) {
    if (name === 'labels' || name === 'tags') row[name] = held.map((link) => link.label ?? link.tag);
    else if (typeof held === 'object') for (const each of [held].flat()) flatten(each);
  }
  return row;
}

export function drizzleStore(driver) {
  const { dialect } = driver;
  const log = [];
  const schema = trackerTables(COLUMNS[dialect]);
  const db = connect(driver, schema, { links, joins, logger: { logQuery: (query) => log.push(query) } });
  const tables = {
    Project: schema.project,
    Person: schema.person,
    Label: schema.label,
    Ticket: schema.ticket,
    Board: schema.board,
    Tag: schema.tag,
  };

  function request(client, options) {
    const adapter = drizzleAdapter(client, { tables, onRemove, ...options });
    const loader = (key) => async (id, paths) => {
      const where = eq(schema[key].id, id);
      if (dialect === 'mariadb' || (dialect === 'sqlite' && key === 'board'))
        return (await loadBySelects(client, schema, key, where, toWith(paths)))[0];
      if (isV2) return client.query[key].findFirst({ where: { id }, with: toWith(paths) });
      return flatten(await client.query[key].findFirst({ where, with: toWith(throughJoinRows(paths)) }));
    };
    return {
      client: adapter,
      adapter,
      load: loader('project'),
      loadBoard: loader('board'),
      async loadFiltered(id) {
        const project = await loader('project')(id, ['milestones']);
        return { ...project, milestones: project.milestones.filter(({ title }) => title === 'Alpha') };
      },
      flush() {},
      transaction: (run) => client.transaction((inner) => run(request(inner, options))),
    };
  }
  return {
    page: 'docs/drizzle.md',
    recipe: 'drizzle.ts',
    petConfig: { discriminator: 'kind' },
    dialect,
    log,
    sql: driver.sql,
    request: (options) => request(db, options),
    close: driver.close,
  };
}
