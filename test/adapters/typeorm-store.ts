import { toRelations, typeOrmAdapter } from 'graphql-patch/typeorm';
import {
  Board,
  Card,
  Cat,
  Charter,
  Cover,
  Dog,
  Label,
  Lane,
  Milestone,
  Money,
  Person,
  Pet,
  Price,
  Project,
  Seat,
  Tag,
  Task,
  Ticket,
} from './tracker.js';

function entities({ EntitySchema }, dialect) {
  const isPostgres = dialect === 'postgres';
  const id = { type: 'integer', primary: true, generated: true };
  const text = { type: 'text' };
  const optional = (type) => ({ type, nullable: true });
  const json = optional({ postgres: 'jsonb', mariadb: 'json', sqlite: 'simple-json' }[dialect]);
  const one = (target, name, options = {}) => ({
    type: 'many-to-one',
    target,
    joinColumn: { name },
    ...options,
  });
  const owned = (inverseSide) => one('Project', 'project_id', { inverseSide, orphanedRowAction: 'delete' });
  const many = (target, inverseSide = 'project') => ({ type: 'one-to-many', target, inverseSide });
  const entity = (target, columns, relations = {}, options = {}) =>
    new EntitySchema({ name: target.name, target, columns, relations, ...options });
  const projectId = { type: 'integer', name: 'project_id' };
  const money = entity(Money, {
    cents: { ...optional('integer'), name: '_cents' },
    currency: { ...optional('text'), name: '_currency' },
  });
  const joinTable = { name: '_LabelToProject', joinColumn: { name: 'B' }, inverseJoinColumn: { name: 'A' } };
  const integer = { type: 'integer' };
  const tags = (name) => ({
    type: 'many-to-many',
    target: 'Tag',
    joinTable: { name, joinColumn: { name: 'A' }, inverseJoinColumn: { name: 'B' } },
  });
  const under = (target, name, inverseSide) =>
    one(target, name, { inverseSide, orphanedRowAction: 'delete' });
  return [
    entity(
      Board,
      {
        id,
        name: text,
        low: { ...integer, default: 0 },
        high: { ...integer, default: 10 },
        secret: optional('text'),
        ownerId: { ...optional('integer'), name: 'owner_id' },
      },
      { owner: one('Person', 'owner_id'), lanes: many('Lane', 'board'), tags: tags('_BoardToTag') },
    ),
    entity(
      Lane,
      { id, title: text, position: integer, boardId: { ...integer, name: 'board_id' } },
      { board: under('Board', 'board_id', 'lanes'), cards: many('Card', 'lane') },
    ),
    entity(
      Card,
      {
        id,
        title: text,
        position: integer,
        secret: optional('text'),
        laneId: { ...optional('integer'), name: 'lane_id' },
      },
      {
        lane: under('Lane', 'lane_id', 'cards'),
        parent: under('Card', 'parent_id', 'subcards'),
        subcards: many('Card', 'parent'),
        topic: one('Tag', 'topic_id'),
        tags: tags('_CardToTag'),
      },
    ),
    entity(Tag, { id, name: { type: 'varchar', unique: true } }),
    entity(
      Project,
      {
        id,
        version: { type: 'integer', version: true },
        name: text,
        status: { ...text, default: 'active' },
        note: optional('text'),
        settings: json,
        checklist: json,
      },
      {
        owner: one('Person', 'owner_id'),
        labels: { type: 'many-to-many', target: 'Label', joinTable },
        charter: { type: 'one-to-one', target: 'Charter', joinColumn: { name: 'charter_id' } },
        cover: { type: 'one-to-one', target: 'Cover', inverseSide: 'project' },
        milestones: many('Milestone'),
        tickets: many('Ticket'),
        prices: many('Price'),
        seats: many('Seat'),
        pets: many('Pet'),
      },
      { embeddeds: { budget: { schema: money, prefix: 'budget' } } },
    ),
    entity(Person, { id, name: text }),
    entity(Label, { id, name: text }),
    entity(Charter, { id, version: { type: 'integer' }, text }),
    entity(Cover, { id, url: text }, { project: { ...owned('cover'), type: 'one-to-one' } }),
    entity(
      Milestone,
      {
        id: { type: isPostgres ? 'uuid' : 'varchar', primary: true, generated: 'uuid' },
        projectId,
        title: text,
      },
      { project: owned('milestones'), tasks: many('Task', 'milestone') },
    ),
    entity(
      Task,
      { id, title: text, done: { type: 'boolean', default: false } },
      {
        milestone: one('Milestone', 'milestone_id', { inverseSide: 'tasks', orphanedRowAction: 'delete' }),
        parent: one('Task', 'parent_id', { inverseSide: 'subtasks', orphanedRowAction: 'delete' }),
        assignee: one('Person', 'assignee_id'),
        subtasks: many('Task', 'parent'),
      },
    ),
    entity(Ticket, { id: { type: 'bigint', primary: true }, title: text }, { project: owned('tickets') }),
    entity(
      Price,
      {
        region: { ...text, primary: true },
        sku: { type: 'integer', primary: true },
        cents: { type: 'integer' },
      },
      { project: owned('prices') },
    ),
    entity(
      Seat,
      {
        projectId: { ...projectId, primary: true },
        code: { ...text, primary: true },
        holder: optional('text'),
      },
      { project: owned('seats') },
    ),
    entity(
      Pet,
      { id },
      { project: one('Project', 'project_id', { inverseSide: 'pets' }) },
      { inheritance: { pattern: 'STI', column: { name: 'kind', type: 'text' } } },
    ),
    entity(Dog, { tricks: optional('integer') }, {}, { type: 'entity-child' }),
    entity(Cat, { lives: optional('integer') }, {}, { type: 'entity-child' }),
  ];
}

export async function typeOrmStore(typeorm, dialect, config) {
  const log = [];
  const logger = { logQuery: (query) => log.push(query), logQueryError() {}, logQuerySlow() {}, log() {} };
  const source = await new typeorm.DataSource({
    ...config,
    entities: entities(typeorm, dialect),
    logger,
  }).initialize();
  const request = (manager, options) => ({
    client: manager,
    adapter: typeOrmAdapter(manager, { onRemove: { 'Project.charter': 'delete' }, ...options }),
    load: (id, relations) =>
      manager.findOneOrFail(Project, { where: { id }, relations: toRelations(relations) }),
    loadBoard: (id, relations) =>
      manager.findOneOrFail(Board, { where: { id }, relations: toRelations(relations) }),
    loadFiltered: (id) =>
      manager.findOneOrFail(Project, {
        where: { id, milestones: { title: 'Alpha' } },
        relations: { milestones: true },
      }),
    flush() {},
    transaction: (run) => manager.transaction((inner) => run(request(inner, options))),
  });
  return {
    page: 'docs/typeorm.md',
    recipe: 'typeorm.ts',
    perRow: { edited: 1, created: dialect === 'sqlite' ? 3 : 0 },
    dialect,
    log,
    source,
    sql: (statement) => source.query(statement),
    request: (options) => request(source.manager, options),
    close: () => source.destroy(),
  };
}
