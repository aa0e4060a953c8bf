import { wrap } from '@mikro-orm/core';
import { afterAll, describe, expect, test } from 'vitest';
import { features } from './mikro-orm-features.js';
import { closeKitchens, dialects, kitchen, patchOf } from './mikro-orm-kitchen.js';

afterAll(closeKitchens);

const EVENTS = ['Create', 'Update', 'Delete'].flatMap((name) => [`before${name}`, `after${name}`]);

/** An entity's own state, with keys for the entities that it holds. */
function shown(entity) {
  const show = (value) => {
    if (value?.getItems) return value.isInitialized() ? value.getItems().map(show) : 'not loaded';
    if (value?.unwrap) return { ref: show(value.unwrap()) };
    if (value?.__meta)
      return value.__meta.embeddable ? shown(value) : `#${wrap(value, true).getSerializedPrimaryKey()}`;
    return structuredClone(value) ?? null;
  };
  const props = entity.__meta.props.filter((prop) => !prop.embedded && prop.userDefined !== false);
  return Object.fromEntries(props.map(({ name }) => [name, show(entity[name])]));
}

/** Makes an edit one way, and reports what is stored, what subscribers saw and what the entities hold. */
async function outcome(dialect, feature, edit) {
  const { orm, schemas, sql, log, request, close } = await kitchen(dialect, feature);
  const { em, soup, adapter } = await request();
  const tags = await em.find(schemas.Tag, {}, { orderBy: { id: 'asc' } });
  const seen = [];
  const record =
    (name) =>
    ({ entity, changeSet }) =>
      void seen.push([name, changeSet.type, Object.keys(changeSet.payload).sort(), shown(entity)]);
  if (feature.subscriber) em.getEventManager().registerSubscriber(feature.subscriber(schemas));
  if (feature.isRecorded) {
    em.getEventManager().registerSubscriber({
      ...Object.fromEntries(EVENTS.map((name) => [name, record(name)])),
      onFlush: ({ uow }) =>
        void seen.push(
          uow
            .getChangeSets()
            .map(({ type, meta }) => `${type} ${meta.className}`)
            .sort(),
        ),
      afterFlush: () => void seen.push('afterFlush'),
    });
  }
  const step = (data) => em.create(schemas.Step, data, { persist: false, partial: true });
  await edit({ em, soup, adapter, step, tag: (key) => tags[key - 1] });

  const result = { seen: [...seen], held: [soup, ...soup.steps, ...tags].map(shown), stored: {} };
  log.length = 0;
  await em.flush();
  result.pending = log.filter((statement) => !/^select/.test(statement));
  for (const { tableName, embeddable } of orm.getMetadata())
    if (!embeddable) result.stored[tableName] = await sql(`select * from ${tableName} order by 1, 2`);
  await close();
  return result;
}

describe.each(dialects)("on %s, save and update do as MikroORM's own flush", (dialect) => {
  const cases = Object.entries(features).filter(([, { not }]) => not !== dialect);
  // A fork that no hook can look at is given less.
  describe.each([true, false])('with a subscriber: %s', (isRecorded) => {
    test.each(isRecorded || dialect === 'sqlite' ? cases : cases.slice(0, 1))('%s', async (_, given) => {
      const feature = { ...given, isRecorded };
      const own = await outcome(dialect, feature, (tools) => {
        feature.own(tools);
        return tools.em.flush();
      });
      const ours = await outcome(dialect, feature, (tools) =>
        patchOf(feature.sdl).save(tools.soup, feature.input, {
          adapter: tools.adapter,
          create: feature.create?.(tools),
        }),
      );
      expect(ours).toEqual({ ...own, pending: [] });

      // Its hooks get no list that it did not need, so what they see is not compared.
      if (feature.needsLoadedList) return;
      const updated = await outcome(dialect, feature, async (tools) => {
        const { em, soup, adapter } = tools;
        const options = { adapter, create: feature.create?.(tools) };
        expect(await patchOf(feature.sdl).update({ id: '1' }, feature.input, options)).toBe(soup);
        await em.populate(soup, feature.populate ?? ['steps'], { flushMode: 'commit' });
      });
      expect(updated).toEqual({ ...own, seen: updated.seen, pending: [] });
    });
  });
});
