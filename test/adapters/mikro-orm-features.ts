import { ChangeSetType, Type } from '@mikro-orm/core';
import { id, maybe, steps, text, toTag } from './mikro-orm-kitchen.js';

const number = (value) => ({ type: 'number', default: value });
const tags = { kind: 'm:n', entity: 'Tag' };
const linked = ['insert into recipe_tags (recipe_id, tag_id) values (1, 1), (1, 2)'];
const renamed = { input: { name: 'stew' }, own: ({ soup }) => Object.assign(soup, { name: 'stew' }) };
const added = {
  input: { steps: [{ text: 'c' }] },
  own: ({ soup, step }) => soup.steps.add(step({ text: 'c' })),
};
const removed = {
  input: { steps: [{ id: '2', _remove: true }] },
  own: ({ soup }) => soup.steps.remove(soup.steps[1]),
};
const edited = {
  input: { steps: [{ id: '1', text: 'A' }] },
  own: ({ soup }) => Object.assign(soup.steps[0], { text: 'A' }),
};
const everything = {
  input: { name: 'stew', steps: [edited, removed, added].flatMap(({ input }) => input.steps) },
  own: (given) => [renamed, edited, removed, added].map(({ own }) => own(given)),
};
const relinked = {
  populate: ['steps', 'tags'],
  seed: linked,
  sdl: { recipe: 'tags: [Tag!]!' },
  input: { tags: ['3', '2'] },
  own: ({ soup, tag }) => soup.tags.set([tag(3), tag(2)]),
};
const hook = (event, run) => ({ hooks: { [event]: [({ entity, em }) => void run(entity, em)] } });
const stamp = (properties) => [{ name: 'Stamp', embeddable: true, properties }];

class Csv extends Type {
  convertToDatabaseValue = (value) => value?.join(',');
  convertToJSValue = (value) => (typeof value === 'string' ? value.split(',') : value);
  getColumnType = () => 'text';
}

/** Mappings, each with one edit: as a patch's `input`, and as the application's `own` code would make it. */
export const features = {
  'an update, an insert and a delete': everything,
  'a create hook that reads its parent': {
    recipe: { tenant: { ...text, default: 'acme' } },
    step: { tenant: maybe },
    stepIs: hook('beforeCreate', (step) => Object.assign(step, { tenant: step.recipe.tenant })),
    ...added,
  },
  'an update hook that loads the new children': {
    recipe: { summary: maybe },
    recipeIs: {
      hooks: {
        beforeUpdate: [
          async ({ entity }) => {
            entity.summary = (await entity.steps.loadItems()).map((step) => step.text).join();
          },
        ],
      },
    },
    ...everything,
  },
  'an update hook that reads the new children': {
    needsLoadedList: true,
    recipe: { summary: maybe },
    recipeIs: hook('beforeUpdate', (soup) =>
      Object.assign(soup, { summary: soup.steps.map((step) => step.text).join() }),
    ),
    ...everything,
  },
  'a hook that changes JSON in place': {
    recipe: { history: { type: 'json', nullable: true } },
    seed: [`update recipe set history = '["made"]'`],
    recipeIs: hook('beforeUpdate', (soup) => soup.history.push(soup.name)),
    ...renamed,
  },
  'a subscriber that changes the parent and adds a row': {
    recipe: { edits: number(0), notes: { kind: '1:m', entity: 'Note', mappedBy: 'recipe' } },
    entities: [{ name: 'Note', properties: { id, text, recipe: { kind: 'm:1', entity: 'Recipe' } } }],
    populate: ['steps', 'notes'],
    subscriber: ({ Note }) => ({
      onFlush({ uow, em }) {
        for (const { entity } of uow.getChangeSets()) {
          entity.recipe.edits++;
          uow.computeChangeSet(em.create(Note, { text: entity.text, recipe: entity.recipe }));
          uow.computeChangeSet(entity.recipe);
        }
      },
    }),
    ...edited,
  },
  'a subscriber that loads and changes an entity which the caller holds': {
    subscriber: ({ Tag }) => ({
      async beforeFlush({ em }) {
        (await em.findOneOrFail(Tag, 1)).name = 'seen';
      },
    }),
    ...renamed,
  },
  'a subscriber that turns deletes into soft deletes': {
    step: { gone: { type: 'boolean', default: false } },
    stepIs: { filters: { alive: { name: 'alive', cond: { gone: false }, default: true } } },
    subscriber: () => ({
      onFlush({ uow }) {
        for (const change of uow.getChangeSets().filter(({ type }) => type === ChangeSetType.DELETE)) {
          Object.assign(change, { type: ChangeSetType.UPDATE }).entity.gone = true;
          uow.recomputeSingleChangeSet(change.entity);
        }
      },
    }),
    ...removed,
  },
  'onCreate and onUpdate': {
    step: { made: { ...maybe, onCreate: (step) => `as ${step.text}`, onUpdate: () => 'again' } },
    ...everything,
  },
  'onUpdate in an embeddable': {
    recipe: { stamp: { kind: 'embedded', entity: 'Stamp' } },
    entities: stamp({ by: { ...text, default: 'old', onUpdate: () => 'new' } }),
    ...renamed,
  },
  ...Object.fromEntries(
    [false, true].map((object) => [
      `an embeddable with object: ${object}`,
      {
        recipe: { stamp: { kind: 'embedded', entity: 'Stamp', nullable: true, object } },
        entities: stamp({ by: maybe, why: maybe }),
        seed: [
          `update recipe set ${object ? `stamp = '{"by":"Al","why":"taste"}'` : "stamp_by = 'Al', stamp_why = 'taste'"}`,
        ],
        sdl: { recipe: 'stamp: Stamp', types: 'type Stamp { by: String  why: String }' },
        input: { stamp: { by: 'Bo' } },
        own: ({ soup }) => Object.assign(soup.stamp, { by: 'Bo' }),
      },
    ]),
  ),
  'a link in an embeddable': {
    recipe: { stamp: { kind: 'embedded', entity: 'Stamp' } },
    entities: stamp({ by: { ...text, default: 'Al' }, tag: toTag }),
    sdl: { recipe: 'stamp: Stamp!', types: 'type Stamp { by: String  tag: Tag }' },
    input: { stamp: { tag: '2' } },
    own: ({ soup, tag }) => Object.assign(soup.stamp, { tag: tag(2) }),
  },
  "a factory's links": {
    step: { main: toTag, tags: { ...tags, inversedBy: 'steps', owner: true } },
    tag: { steps: { kind: 'm:n', entity: 'Step', mappedBy: 'tags' } },
    create: ({ step, tag }) => ({ Step: () => step({ main: tag(1), tags: [tag(2)] }) }),
    input: added.input,
    own: ({ soup, step, tag }) => soup.steps.add(step({ text: 'c', main: tag(1), tags: [tag(2)] })),
  },
  'many-to-many links': { recipe: { tags }, ...relinked },
  fixedOrder: { recipe: { tags: { ...tags, fixedOrder: true } }, ...relinked },
  'fixedOrder, only reordered': {
    recipe: { tags: { ...tags, fixedOrder: true } },
    ...relinked,
    input: { tags: ['2', '1'] },
    own: ({ soup, tag }) => soup.tags.set([tag(2), tag(1)]),
  },
  'links from the inverse side': {
    recipe: { tags: { ...tags, mappedBy: 'recipes' } },
    tag: {
      recipes: { kind: 'm:n', entity: 'Recipe', owner: true, inversedBy: 'tags', pivotTable: 'recipe_tags' },
    },
    ...relinked,
    input: { tags: ['2', '3'] },
    own: ({ soup, tag }) => [soup.tags.remove(tag(1)), soup.tags.add(tag(3))],
  },
  'a pivot entity': {
    recipe: { tags: { ...tags, pivotEntity: 'RecipeTags' } },
    entities: [
      {
        name: 'RecipeTags',
        properties: {
          recipe: { kind: 'm:1', entity: 'Recipe', primary: true },
          tag: { kind: 'm:1', entity: 'Tag', primary: true },
          weight: number(1),
        },
      },
    ],
    ...relinked,
  },
  'a lazy scalar in a Ref': {
    recipe: { notes: { ...maybe, lazy: true, ref: true } },
    step: { notes: { ...maybe, lazy: true, ref: true } },
    sdl: { recipe: 'notes: String', step: 'notes: String' },
    input: { notes: 'hot', steps: [{ text: 'c', notes: 'stir' }] },
    own: ({ soup, step }) => [soup.notes.set('hot'), soup.steps.add(step({ text: 'c', notes: 'stir' }))],
  },
  'a custom type, a bigint and a date that are sent as text': {
    recipe: {
      words: { type: new Csv(), nullable: true },
      views: { type: 'bigint', nullable: true },
      at: { type: 'datetime', nullable: true },
    },
    sdl: { recipe: 'words: [String!]  views: String  at: String' },
    input: { words: ['a', 'b'], views: '5000000000', at: '2020-01-02T03:04:05Z' },
    own: ({ soup }) =>
      Object.assign(soup, { words: ['a', 'b'], views: 5000000000n, at: new Date('2020-01-02T03:04:05Z') }),
  },
  mapToPk: {
    recipe: { main: { ...toTag, mapToPk: true } },
    step: { recipe: { kind: 'm:1', entity: 'Recipe', mapToPk: true } },
    sdl: { recipe: 'main: ID' },
    input: { ...everything.input, main: '2' },
    own: (given) => [everything.own(given), Object.assign(given.soup, { main: 2 })],
  },
  'a composite key that has the parent': {
    step: {
      id: { ...id, autoincrement: false, onCreate: () => 3 },
      recipe: { kind: 'm:1', entity: 'Recipe', primary: true },
    },
    rows: [
      "insert into recipe (name) values ('soup')",
      "insert into step (id, text, recipe_id) values (1, 'a', 1), (2, 'b', 1)",
    ],
    ...everything,
  },
  'a child that is detached': {
    recipe: { steps: { ...steps, orphanRemoval: false } },
    step: { recipe: { kind: 'm:1', entity: 'Recipe', nullable: true } },
    ...removed,
  },
  'version: true': {
    recipe: { rev: { type: 'number', version: true } },
    step: { rev: { type: 'number', version: true } },
    ...everything,
  },
  concurrencyCheck: { recipe: { name: { ...text, concurrencyCheck: true } }, ...renamed },
  'a generated column': {
    recipe: { loud: { ...maybe, generated: '(upper(name)) stored' } },
    // MikroORM's own DDL for it is not MariaDB's.
    not: 'mariadb',
    ...renamed,
  },
};
