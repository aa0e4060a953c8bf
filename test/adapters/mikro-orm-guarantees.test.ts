import { Type } from '@mikro-orm/core';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
import { afterAll, describe, expect, test } from 'vitest';
import { issuesOfAsync } from '../support/refusals.js';
import { closeKitchens, dialects, kitchen, maybe, patchOf, text, toTag } from './mikro-orm-kitchen.js';

afterAll(closeKitchens);

const plain = patchOf();
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index + 1));

describe.each(dialects)('on %s', (dialect) => {
  const open = async (mapping) => {
    const opened = await kitchen(dialect, mapping);
    const column = async (query) => (await opened.sql(query)).flatMap(Object.values);
    return { ...opened, ...(await opened.request()), column };
  };

  describe('version: true', () => {
    const counted = { recipe: { rev: { type: 'number', version: true } } };
    const versioned = (type) =>
      patchOf({ recipe: `rev: ${type}!`, args: 'version: "rev"', types: 'scalar DateTime' });

    test('guards a row whose input has no version', async () => {
      const { sql, soup, adapter } = await open(counted);
      await sql('update recipe set rev = 2');
      expect(await issuesOfAsync(plain.save(soup, { name: 'stew' }, { adapter }))).toEqual([
        'VERSION_CONFLICT',
      ]);
      expect([soup.name, soup.rev]).toEqual(['soup', 1]);
    });

    test('is left to the flush that follows applyAsync', async () => {
      const { em, column, soup, adapter } = await open(counted);
      await versioned('Int').applyAsync(soup, { rev: 1, name: 'stew' }, { adapter });
      await em.flush();
      expect([soup.rev, ...(await column('select name, rev from recipe'))]).toEqual([2, 'stew', 2]);
    });

    test.each([
      ["MikroORM's own", { type: 'Date', version: true }],
      [
        'a column of whole seconds',
        { type: 'Date', length: 0, onUpdate: () => new Date(), defaultRaw: "'2020-01-01 00:00:00'" },
      ],
    ])('as a time tells quick saves apart: %s', async (_, rev) => {
      const { request, soup, adapter } = await open({ recipe: { rev } });
      const seen = [Number(soup.rev)];
      for (const input of [{ name: 'a' }, { name: 'b' }, { steps: [{ text: 'c' }] }, { name: 'd' }]) {
        await versioned('DateTime').save(soup, { rev: soup.rev, ...input }, { adapter });
        expect(soup.rev).toEqual((await request()).soup.rev);
        expect(Number(soup.rev)).toBeGreaterThan(seen.at(-1));
        seen.push(Number(soup.rev));
      }
    });
  });

  describe('removed children that no hook sees', () => {
    const input = { steps: [{ id: '1', _remove: true }, { text: 'a' }] };

    test('go in one statement, before a new row takes their unique value', async () => {
      const { em, log, column, soup, adapter } = await open({ step: { text: { ...text, unique: true } } });
      const [removed] = soup.steps;
      soup.steps.add(em.create('Step', { text: 'mine' }, { partial: true }));
      log.length = 0;
      await plain.save(soup, input, { adapter });
      expect(log.filter((statement) => /from .step./.test(statement))).toEqual([
        expect.stringMatching(/^delete/),
      ]);
      expect(soup.steps.getItems().map((step) => step.text)).toEqual(['b', 'mine', 'a']);
      expect(soup.steps.contains(removed)).toBe(false);
      expect(await em.findOne('Step', 1)).toBe(null);
      await em.flush();
      expect(await column('select text from step where recipe_id = 1 order by id')).toEqual([
        'b',
        'a',
        'mine',
      ]);
    });

    test('leave the list of an entity that another EntityManager loaded', async () => {
      const { orm, soup } = await open();
      await plain.save(soup, input, { adapter: mikroOrmAdapter(orm.em.fork()) });
      expect(soup.steps.getItems().map((step) => step.text)).toEqual(['b', 'a']);
    });
  });

  test.each(['save', 'update'])(
    'a removed child that the root points at leaves nothing to flush after %s',
    async (method) => {
      const { em, log, soup, adapter } = await open({
        recipe: {
          rev: { type: 'number', version: true },
          best: { kind: 'm:1', entity: 'Step', nullable: true },
        },
        seed: ['update recipe set best_id = 1'],
      });
      const patch = patchOf({ recipe: 'rev: Int!', args: 'version: "rev"' });
      const input = { rev: 1, steps: [{ id: '1', _remove: true }] };
      await patch[method](method === 'save' ? soup : { id: 1 }, input, { adapter });
      log.length = 0;
      await em.flush();
      expect([soup.best, soup.rev, log]).toEqual([null, 2, []]);
    },
  );

  test('a key that a custom type stores as another text finds its row', async () => {
    class Prefixed extends Type {
      convertToDatabaseValue = (key) => (typeof key === 'string' ? Number(key.replace('t_', '')) : key);
      convertToJSValue = (key) => (typeof key === 'number' ? `t_${key}` : key);
      getColumnType = () => 'int';
    }
    const { column, soup, adapter } = await open({
      recipe: { main: toTag },
      tag: { id: { type: new Prefixed(), primary: true, autoincrement: false } },
      rows: ["insert into tag (id, name) values (1, 'x')", "insert into recipe (name) values ('soup')"],
    });
    const patch = patchOf({ recipe: 'main: Tag' });
    expect(await issuesOfAsync(patch.save(soup, { main: 't_x' }, { adapter }))).toEqual(['NOT_FOUND main']);
    await patch.save(soup, { main: 't_1' }, { adapter });
    await patch.update({ main: 't_1' }, { name: 'stew' }, { adapter });
    expect(await column('select name, main_id from recipe')).toEqual(['stew', 1]);
  });

  test('loading a link flushes nothing', async () => {
    const { em, schemas, column, soup, adapter } = await open({ recipe: { main: toTag } });
    (await em.findOneOrFail(schemas.Tag, 1)).name = 'pending';
    em.create(schemas.Tag, { name: 'new' });
    soup.name = 'pending';
    soup.steps.add(em.create(schemas.Step, { text: 'mine' }, { partial: true }));
    await patchOf({ recipe: 'main: Tag' }).save(soup, { main: '1', steps: [{ text: 'c' }] }, { adapter });
    const stored = () =>
      column('select name from recipe union select name from tag union select text from step order by 1');
    expect(await stored()).toEqual(['a', 'b', 'c', 'soup', 'x', 'y', 'z']);
    await em.flush();
    expect(await stored()).toEqual(['a', 'b', 'c', 'mine', 'new', 'pending', 'y', 'z']);
  });

  test("a pending change beside the patch's, in one embeddable, stays pending", async () => {
    const { em, column, soup, adapter } = await open({
      recipe: { stamp: { kind: 'embedded', entity: 'Stamp' } },
      entities: [
        { name: 'Stamp', embeddable: true, properties: { by: { ...text, default: 'Al' }, why: maybe } },
      ],
    });
    soup.stamp.why = 'mine';
    const patch = patchOf({ recipe: 'stamp: Stamp!', types: 'type Stamp { by: String }' });
    await patch.save(soup, { stamp: { by: 'Bo' } }, { adapter });
    expect(await column('select stamp_by, stamp_why from recipe')).toEqual(['Bo', null]);
    await em.flush();
    expect(await column('select stamp_by, stamp_why from recipe')).toEqual(['Bo', 'mine']);
  });

  test("what a child's hook does to its parent is saved and shown, unless the save fails", async () => {
    const { column, soup, adapter } = await open({
      recipe: { edits: { type: 'number', default: 0 } },
      step: { text: { ...text, unique: true } },
      stepIs: { hooks: { beforeUpdate: [({ entity }) => void entity.recipe.edits++] } },
    });
    await plain.save(soup, { steps: [{ id: '1', text: 'A' }] }, { adapter });
    const { edits } = soup;
    await expect(plain.save(soup, { steps: [{ id: '1', text: 'b' }] }, { adapter })).rejects.toThrow(
      /unique|duplicate/i,
    );
    expect(edits).toBeGreaterThan(0);
    expect([soup.edits, ...(await column('select edits from recipe'))]).toEqual([edits, edits]);
  });

  test('a readonly entity is refused', async () => {
    const { soup, adapter } = await open({ stepIs: { readonly: true } });
    for (const item of [{ id: '1', text: 'A' }, { text: 'c' }])
      expect(await issuesOfAsync(plain.save(soup, { steps: [item] }, { adapter }))).toEqual([
        'NOT_ALLOWED steps.0',
      ]);
  });

  test('a child that was soft-deleted since the load is not found, and one loaded as such can be restored', async () => {
    const { sql, column, request, soup, adapter } = await open({
      step: { gone: { type: 'Date', nullable: true } },
      stepIs: { filters: { alive: { name: 'alive', cond: { gone: null }, default: true } } },
    });
    await sql("update step set gone = '2020-01-01 00:00:00' where id = 1");
    const [patch, input] = [patchOf({ step: 'gone: Any' }), { steps: [{ id: '1', text: 'A', gone: null }] }];
    expect(await issuesOfAsync(patch.save(soup, input, { adapter }))).toEqual(['NOT_FOUND steps.0.id']);
    const all = await request(['steps'], { filters: false });
    await patch.save(all.soup, input, { adapter: all.adapter });
    expect(await column('select text from step where gone is null order by id')).toEqual(['A', 'b']);
  });

  test('equal decimals, bigints and dates are no change', async () => {
    const { soup, adapter } = await open({
      recipe: {
        price: { type: 'decimal', precision: 8, scale: 2, default: 10.5 },
        views: { type: 'bigint', default: 7 },
        day: { type: 'date', default: '2020-01-02' },
        at: { type: 'datetime', nullable: true },
      },
    });
    const patch = patchOf({ recipe: 'price: Any  views: Any  day: Any  at: Any' });
    await patch.save(soup, { at: new Date('2020-01-02T03:04:05Z') }, { adapter });
    const input = { price: 10.5, views: '7', day: new Date('2020-01-02'), at: '2020-01-02T04:04:05+01:00' };
    expect(await patch.save(soup, input, { adapter })).toEqual([]);
    expect(await patch.save(soup, { price: '10.500', views: 7 }, { adapter })).toEqual([]);
  });

  test('an equal decimal inside an embeddable is no change, at any depth', async () => {
    const amount = { type: 'decimal', precision: 8, scale: 2, default: 10.5 };
    const { column, soup, adapter } = await open({
      recipe: { price: { kind: 'embedded', entity: 'Price' } },
      entities: [
        { name: 'Tax', embeddable: true, properties: { due: amount } },
        {
          name: 'Price',
          embeddable: true,
          properties: { net: amount, tax: { kind: 'embedded', entity: 'Tax' } },
        },
      ],
    });
    const types = 'type Tax { due: Any }  type Price { net: Any  tax: Tax! }';
    const patch = patchOf({ recipe: 'price: Price!', types });
    const save = (net, due) => patch.save(soup, { price: { net, tax: { due } } }, { adapter });
    expect(await save(10.5, '10.500')).toEqual([]);
    expect(await save('10.500', '10.51')).toHaveLength(1);
    expect((await column('select price_net, price_tax_due from recipe')).map(Number)).toEqual([10.5, 10.51]);
  });

  test('formulas, rounded decimals and both sides of a foreign key are as a new load has them', async () => {
    const { em, log, request, soup, adapter } = await open({
      recipe: {
        count: {
          type: 'number',
          formula: (alias) => `(select count(*) from step where recipe_id = ${alias}.id)`,
        },
        price: { type: 'decimal', precision: 8, scale: 2, nullable: true },
        main: toTag,
        mainId: { type: 'number', persist: false, nullable: true },
        sideId: { type: 'number', nullable: true },
        side: { ...toTag, persist: false },
      },
    });
    const show = ({ count, price, main, sideId, side }) => [count, price, main?.id, sideId, side?.id];
    const input = { price: 2.34567, main: '1', sideId: '2', steps: [{ text: 'c' }] };
    await patchOf({ recipe: 'price: Float  main: Tag  sideId: ID' }).save(soup, input, { adapter });
    expect([soup.mainId, ...show(soup)]).toEqual([1, ...show((await request()).soup)]);
    await patchOf({ recipe: 'side: Tag' }).save(soup, { side: '3' }, { adapter });
    expect([soup.sideId, ...show(soup)]).toEqual([3, ...show((await request()).soup)]);
    log.length = 0;
    await em.flush();
    expect(log).toEqual([]);
  });

  test('a mapToPk child of a new parent gets its generated key', async () => {
    const { column, adapter } = await open({
      step: { recipe: { kind: 'm:1', entity: 'Recipe', mapToPk: true } },
    });
    const cake = await plain.saveNew({ name: 'cake', steps: [{ text: 'c' }] }, { adapter });
    expect([cake.steps[0].recipe, ...(await column("select recipe_id from step where text = 'c'"))]).toEqual([
      2, 2,
    ]);
  });

  test('a LINK never deletes, even with orphanRemoval', async () => {
    const { column, soup, adapter } = await open({
      recipe: {
        main: {
          kind: '1:1',
          entity: 'Tag',
          owner: true,
          inversedBy: 'recipe',
          nullable: true,
          orphanRemoval: true,
        },
      },
      tag: { recipe: { kind: '1:1', entity: 'Recipe', mappedBy: 'main', nullable: true } },
    });
    for (const main of ['1', '2', null])
      await patchOf({ recipe: 'main: Tag' }).save(soup, { main }, { adapter });
    expect(await column('select name from tag order by 1')).toEqual(['x', 'y', 'z']);
  });

  test('saves at once in one transaction take turns, and a hook may start one', async () => {
    const { orm, schemas, column } = await open({
      seed: ["insert into recipe (name) values ('cake'), ('pie')"],
    });
    await orm.em.fork().transactional(async (em) => {
      const [soup, cake, pie] = await em.find(schemas.Recipe, {}, { orderBy: { id: 'asc' } });
      const rename = (recipe, name) => plain.save(recipe, { name }, { adapter: mikroOrmAdapter(em) });
      em.getEventManager().registerSubscriber({
        async afterUpdate({ entity }) {
          if (entity.name === 'bad') throw new Error('No.');
          if (entity.name === 'good') await rename(pie, 'hooked');
        },
      });
      await Promise.allSettled([rename(soup, 'bad'), rename(cake, 'good')]);
    });
    expect(await column('select name from recipe order by id')).toEqual(['soup', 'good', 'hooked']);
  });

  test('statements grow with batches, not with rows', async () => {
    const { sql, log, request } = await open({
      recipe: { tags: { kind: 'm:n', entity: 'Tag' } },
      populate: ['steps', 'tags'],
    });
    await sql(`insert into tag (name) values ${times(197, () => "('t')")}`);
    const count = async (input) => {
      const { soup, adapter } = await request();
      log.length = 0;
      await patchOf({ recipe: 'tags: [Tag!]!' }).save(soup, input, { adapter });
      return log.filter((statement) => !/^(begin|commit)/.test(statement)).length;
    };
    expect([
      await count({ name: 'stew' }),
      await count({ steps: times(998, (n) => ({ text: `New ${n}` })) }),
      await count({ steps: times(1000, (n) => ({ id: `${n}`, text: `Edited ${n}` })) }),
      await count({ steps: times(1000, (n) => ({ id: `${n}`, _remove: true })) }),
      await count({ tags: times(200, String) }),
    ]).toEqual([2, 5, 6, 2, 4]);
  });

  test.runIf(dialect === 'postgres')(
    "with schema: '*', every statement goes to the schema of the loaded root",
    async () => {
      const any = { schema: '*' };
      const { orm, schemas, sql, log } = await kitchen(dialect, {
        recipe: { tags: { kind: 'm:n', entity: 'Tag' } },
        ...{ recipeIs: any, stepIs: any, tagIs: any, rows: [] },
      });
      await orm.schema.execute(await orm.schema.getCreateSchemaSQL({ schema: 'acme' }));
      await sql(`insert into acme.recipe (name) values ('soup'); insert into acme.tag (name) values ('x');
      insert into acme.step (text, recipe_id) values ('a', 1), ('b', 1)`);
      const em = orm.em.fork();
      const soup = await em.findOneOrFail(schemas.Recipe, 1, { schema: 'acme', populate: ['steps', 'tags'] });
      const input = {
        name: 'stew',
        tags: ['1'],
        steps: [{ id: '1', text: 'A' }, { id: '2', _remove: true }, { text: 'c' }],
      };
      await patchOf({ recipe: 'tags: [Tag!]!' }).save(soup, input, { adapter: mikroOrmAdapter(em) });
      expect(
        await sql('select name, text, tag_id from acme.recipe, acme.step, acme.recipe_tags order by 2'),
      ).toEqual([
        { name: 'stew', text: 'A', tag_id: 1 },
        { name: 'stew', text: 'c', tag_id: 1 },
      ]);
      log.length = 0;
      await em.flush();
      expect(log).toEqual([]);
    },
  );
});

test('more children than one statement locks are all verified', async () => {
  const { sql, request } = await kitchen('sqlite');
  await sql(`insert into step (text, recipe_id) values ${times(10_000, () => "('t', 1)")}`);
  const { soup, adapter } = await request();
  await sql('delete from step where id = 10002');
  const input = { steps: times(10_002, (n) => ({ id: `${n}`, _remove: true })) };
  expect(await issuesOfAsync(plain.save(soup, input, { adapter }))).toEqual(['NOT_FOUND steps.10001.id']);
});
