import { randomUUID } from 'node:crypto';
import { MikroORM } from '@mikro-orm/core';
import { mikroOrmAdapter, toPopulate } from 'graphql-patch/mikro-orm';
import { schemasOf } from './mikro-orm-schemas.js';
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

const id = { type: 'number', primary: true };
const text = { type: 'string' };
const optional = (type) => ({ type, nullable: true });
const one = (entity, options = {}) => ({ kind: 'm:1', entity, ...options });
const many = (entity, mappedBy, orphanRemoval = true) => ({
  kind: '1:m',
  entity,
  mappedBy,
  orphanRemoval,
  orderBy: entity === 'Milestone' ? { title: 'asc' } : undefined,
});
const shadow = { type: 'number', persist: false };
const tags = (pivotTable) => ({
  kind: 'm:n',
  entity: 'Tag',
  pivotTable,
  joinColumn: 'A',
  inverseJoinColumn: 'B',
});
const entity = (target, properties, options = {}) => ({ class: target, properties, ...options });

const entities = () => [
  entity(Money, { cents: { type: 'number' }, currency: text }, { embeddable: true }),
  entity(Project, {
    id,
    version: { type: 'number', version: true },
    name: text,
    status: { ...text, default: 'active' },
    note: optional('string'),
    settings: optional('json'),
    checklist: optional('json'),
    budget: { kind: 'embedded', entity: 'Money', nullable: true },
    owner: one('Person', { nullable: true, ref: true }),
    labels: {
      kind: 'm:n',
      entity: 'Label',
      inversedBy: 'projects',
      owner: true,
      pivotTable: '_LabelToProject',
      joinColumn: 'B',
      inverseJoinColumn: 'A',
    },
    charter: { kind: '1:1', entity: 'Charter', owner: true, nullable: true, orphanRemoval: true },
    cover: { kind: '1:1', entity: 'Cover', mappedBy: 'project', nullable: true, orphanRemoval: true },
    milestones: many('Milestone', 'project'),
    tickets: many('Ticket', 'project'),
    prices: many('Price', 'project'),
    seats: many('Seat', 'project'),
    pets: many('Pet', 'project', false),
  }),
  entity(Person, { id, name: text, tasks: many('Task', 'assignee', false) }),
  entity(Label, { id, name: text, projects: { kind: 'm:n', entity: 'Project', mappedBy: 'labels' } }),
  entity(Charter, { id, version: { type: 'number' }, text }),
  entity(Cover, {
    id,
    url: text,
    project: { kind: '1:1', entity: 'Project', owner: true, inversedBy: 'cover' },
  }),
  entity(Milestone, {
    id: { type: 'uuid', primary: true, onCreate: () => randomUUID() },
    project: one('Project'),
    projectId: { type: 'number', persist: false },
    title: text,
    tasks: many('Task', 'milestone'),
  }),
  entity(Task, {
    id,
    milestone: one('Milestone', { nullable: true }),
    parent: one('Task', { nullable: true }),
    title: text,
    done: { type: 'boolean', default: false },
    assignee: one('Person', { nullable: true }),
    subtasks: many('Task', 'parent'),
  }),
  entity(Ticket, {
    id: { type: 'bigint', primary: true, autoincrement: false },
    project: one('Project'),
    title: text,
  }),
  entity(Price, {
    region: { ...text, primary: true },
    sku: id,
    project: one('Project'),
    cents: { type: 'number' },
  }),
  entity(Seat, {
    project: one('Project', { primary: true }),
    projectId: { type: 'number', persist: false },
    code: { ...text, primary: true },
    holder: optional('string'),
  }),
  entity(
    Pet,
    { id, project: one('Project', { nullable: true }), kind: text },
    { abstract: true, discriminatorColumn: 'kind' },
  ),
  entity(Dog, { tricks: optional('number') }, { extends: 'Pet', discriminatorValue: 'Dog' }),
  entity(Cat, { lives: optional('number') }, { extends: 'Pet', discriminatorValue: 'Cat' }),
  entity(Tag, { id, name: { ...text, unique: true } }),
  entity(Board, {
    id,
    name: text,
    low: { type: 'number', default: 0 },
    high: { type: 'number', default: 10 },
    secret: optional('string'),
    owner: one('Person', { nullable: true }),
    ownerId: shadow,
    lanes: many('Lane', 'board'),
    tags: tags('_BoardToTag'),
  }),
  entity(Lane, {
    id,
    title: text,
    position: { type: 'number' },
    board: one('Board'),
    boardId: shadow,
    cards: many('Card', 'lane'),
  }),
  entity(Card, {
    id,
    title: text,
    position: { type: 'number' },
    secret: optional('string'),
    lane: one('Lane', { nullable: true }),
    laneId: shadow,
    parent: one('Card', { nullable: true }),
    subcards: many('Card', 'parent'),
    topic: one('Tag', { nullable: true }),
    tags: tags('_CardToTag'),
  }),
];

export async function mikroOrmStore(dialect, config) {
  const log = [];
  const logger = (message) => log.push(message.replace('[query] ', ''));
  const orm = await MikroORM.init({
    ...config,
    entities: Object.values(schemasOf(entities())),
    debug: ['query'],
    colors: false,
    logger,
  });
  const request = (em, options) => ({
    em,
    client: em,
    adapter: mikroOrmAdapter(em, options),
    load: (key, relations) => em.findOneOrFail(Project, key, { populate: toPopulate(relations) }),
    loadBoard: (key, relations) => em.findOneOrFail(Board, key, { populate: toPopulate(relations) }),
    listOf: (entity, property) => entity[property].loadItems(),
    loadFiltered: (key) =>
      em.findOneOrFail(Project, key, {
        populate: ['milestones'],
        populateWhere: { milestones: { title: 'Alpha' } },
      }),
    flush: () => em.flush(),
    transaction: (run) => em.transactional((inner) => run(request(inner, options))),
  });
  const sql = async (statement) => {
    const { length } = log;
    const rows = await orm.em.getConnection().execute(statement);
    log.length = length;
    return rows;
  };
  return {
    page: 'docs/mikro-orm.md',
    recipe: 'mikro-orm.ts',
    dialect,
    log,
    sql,
    orm,
    request: (options) => request(orm.em.fork(), options),
    close: () => orm.close(),
  };
}
