import { MikroORM } from '@mikro-orm/core';
import { transform } from 'graphql-patch';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
import { onTestFinished } from 'vitest';
import { hasMariaDb, scratchMariaDb } from '../support/mariadb.js';
import { hasPostgres, scratchDatabase } from '../support/postgres.js';
import { schemasOf } from './mikro-orm-schemas.js';

export const id = { type: 'number', primary: true };
export const text = { type: 'string' };
export const maybe = { type: 'string', nullable: true };
export const toTag = { kind: 'm:1', entity: 'Tag', nullable: true };
export const steps = {
  kind: '1:m',
  entity: 'Step',
  mappedBy: 'recipe',
  orphanRemoval: true,
  orderBy: { text: 'asc' },
};

const ROWS = [
  "insert into tag (name) values ('x'), ('y'), ('z')",
  "insert into recipe (name) values ('soup')",
  "insert into step (text, recipe_id) values ('a', 1), ('b', 1)",
];
const PACKAGES = {
  sqlite: '@mikro-orm/libsql',
  postgres: '@mikro-orm/postgresql',
  mariadb: '@mikro-orm/mariadb',
};
const servers = {};

export const dialects = ['sqlite', hasPostgres && 'postgres', hasMariaDb && 'mariadb'].filter(Boolean);

async function connectionTo(dialect) {
  const { defineConfig } = await import(PACKAGES[dialect]);
  if (dialect === 'sqlite') return defineConfig({ dbName: ':memory:' });
  servers[dialect] ??= await (dialect === 'postgres' ? scratchDatabase() : scratchMariaDb());
  return defineConfig({ clientUrl: servers[dialect].url });
}

export const closeKitchens = () => Promise.all(Object.values(servers).map(({ drop }) => drop()));

/** The patch of a recipe, whose types also have these fields. */
export function patchOf({ recipe = '', step = '', args = '', stepArgs = '', types = '' } = {}) {
  const link = /Tag/.test(recipe + step + types) ? '{ of: "Tag", mode: LINK }' : '';
  return transform(`${types}
    scalar Any
    type Tag { id: ID!  name: String! }
    type Step { id: ID!  text: String! ${step} }
    type Recipe { id: ID!  name: String!  steps: [Step!]! ${recipe} }
    input P @patch(of: "Recipe", ${args} children: [{ of: "Step", allow: [CREATE, UPDATE, REMOVE] ${stepArgs} } ${link}])
  `).patches.P;
}

/** A database with the recipe "soup", its two steps and three tags, mapped with whatever a test adds. */
export async function kitchen(dialect, mapping = {}) {
  const {
    recipe,
    step,
    tag,
    recipeIs,
    stepIs,
    tagIs,
    entities = [],
    rows = ROWS,
    seed = [],
    subscribers = [],
  } = mapping;
  const schemas = schemasOf([
    ...entities,
    { name: 'Recipe', ...recipeIs, properties: { id, name: text, steps, ...recipe } },
    { name: 'Step', ...stepIs, properties: { id, text, recipe: { kind: 'm:1', entity: 'Recipe' }, ...step } },
    { name: 'Tag', ...tagIs, properties: { id, name: text, ...tag } },
  ]);
  const log = [];
  const orm = await MikroORM.init({
    ...(await connectionTo(dialect)),
    entities: Object.values(schemas),
    subscribers,
    debug: ['query'],
    colors: false,
    logger: (message) => log.push(message.replace('[query] ', '')),
  });
  const sql = (statement) => orm.em.getConnection().execute(statement);
  let isOpen = true;
  async function close() {
    if (!isOpen) return;
    isOpen = false;
    if (dialect === 'postgres') await sql('drop schema public cascade; create schema public');
    if (dialect === 'mariadb') await orm.schema.execute(await orm.schema.getDropSchemaSQL({ wrap: true }));
    await orm.close();
  }
  onTestFinished(close);
  await orm.schema.execute(await orm.schema.getCreateSchemaSQL());
  for (const statement of [...rows, ...seed]) await sql(statement);

  async function request(populate = mapping.populate ?? ['steps'], options = {}) {
    const em = orm.em.fork();
    const soup = await em.findOneOrFail(schemas.Recipe, 1, { populate, ...options });
    return { em, soup, adapter: mikroOrmAdapter(em) };
  }
  return { orm, schemas, sql, log, request, close };
}
