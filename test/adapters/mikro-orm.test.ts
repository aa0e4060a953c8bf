import { RequestContext } from '@mikro-orm/core';
import { LibSqlDriver } from '@mikro-orm/libsql';
import { NotLoadedFieldError } from 'graphql-patch';
import { mikroOrmAdapter } from 'graphql-patch/mikro-orm';
import { describe, expect, test } from 'vitest';
import { issuesOf } from '../support/refusals.js';
import { conformance } from './conformance.js';
import { mikroOrmStore } from './mikro-orm-store.js';
import { Label, M1, M2, M3, Person, Project, trackerPatches } from './tracker.js';

const store = await mikroOrmStore('sqlite', { driver: LibSqlDriver, dbName: ':memory:' });
conformance(store);

describe("MikroORM's unit of work", () => {
  const { Plain } = trackerPatches();
  const column = async (query) => (await store.sql(query)).flatMap(Object.values);

  test('flushes what apply wrote, and nothing of a plan or a refusal', async () => {
    const { em, adapter, load } = store.request();
    const project = await load(1, ['milestones.tasks', 'labels', 'owner', 'cover']);
    const input = {
      name: 'Website',
      cover: null,
      milestones: [
        { id: M2, _remove: true },
        { title: 'New', tasks: [{ title: 'Fresh' }] },
      ],
    };
    Plain.plan(project, input, { adapter });
    expect(() => Plain.applyToCopy(project, input, { adapter })).toThrow(
      "applyToCopy cannot copy an ORM's collections.",
    );
    expect(
      issuesOf(() =>
        Plain.apply(
          project,
          { ...input, milestones: [...input.milestones, { id: M3, _remove: true }] },
          { adapter },
        ),
      ),
    ).toEqual(['NOT_FOUND milestones.2.id']);
    store.log.length = 0;
    await em.flush();
    expect(store.log).toEqual([]);

    await Plain.applyAsync(project, { ...input, owner: '2', labels: ['3', '1'] }, { adapter });
    await em.flush();
    expect(await column('select title from milestone where project_id = 1 order by 1')).toEqual([
      'Alpha',
      'New',
    ]);
    expect(await column('select "A" from "_LabelToProject" where "B" = 1 order by 1')).toEqual([1, 3]);
    expect(
      await column('select name, owner_id, (select count(*) from cover) from project where id = 1'),
    ).toEqual(['Website', 2, 0]);
  });

  test('does not take references for loaded children', async () => {
    const { adapter, load } = store.request();
    const project = await load(1, ['milestones:ref']);
    expect(() => Plain.plan(project, { milestones: [{ id: M1, title: 'x' }] }, { adapter })).toThrow(
      NotLoadedFieldError,
    );
  });

  test("keeps the application's own changes pending, and tracks what save made", async () => {
    const { em, adapter, load } = store.request();
    const project = await load(1, ['labels', 'milestones']);
    const blue = await em.findOneOrFail(Label, 3);
    project.note = 'Mine';
    project.labels.add(blue);
    await Plain.save(project, { name: 'Website', milestones: [{ title: 'New' }] }, { adapter });
    await trackerPatches().OwnLabels.save(project, { labels: [{ name: 'pink' }] }, { adapter });
    expect(await column('select name, note from project where id = 1')).toEqual(['Website', 'Hello']);

    project.milestones[2].title = 'Newer';
    await em.flush();
    expect(await column('select note from project where id = 1')).toEqual(['Mine']);
    expect(await column('select "A" from "_LabelToProject" where "B" = 1 order by 1')).toEqual([1, 2, 3, 4]);
    expect(await column('select title from milestone where project_id = 1 order by 1')).toEqual([
      'Alpha',
      'Beta',
      'Newer',
    ]);
  });

  test('keeps the other side of a link in step, and clear of a failed save', async () => {
    const { em, adapter, load } = store.request();
    const project = await load(1, ['milestones.tasks', 'labels.projects']);
    const ann = await em.findOneOrFail(Person, 1, { populate: ['tasks'] });
    const red = project.labels[0];
    const input = (title) => ({ labels: [], milestones: [{ id: M1, tasks: [{ title, assignee: '1' }] }] });
    await expect(Plain.save(project, input('Design'), { adapter })).rejects.toThrow(/unique/i);
    expect([ann.tasks.length, red.projects.length]).toEqual([0, 2]);
    await Plain.save(project, input('Fresh'), { adapter });
    expect([ann.tasks.length, red.projects.length]).toEqual([1, 1]);
    store.log.length = 0;
    await em.flush();
    expect(store.log).toEqual([]);
  });

  test('runs hooks, saves what they change, and takes that back on failure', async () => {
    const { em, adapter, load } = store.request();
    const project = await load(1, ['milestones', 'pets']);
    const events = [];
    em.getEventManager().registerSubscriber({
      beforeUpdate({ entity }) {
        entity.note = `Now ${entity.name}`;
      },
      ...Object.fromEntries(
        ['afterUpdate', 'afterCreate', 'afterDelete'].map((name) => [
          name,
          ({ meta }) => void events.push(`${name} ${meta.className}`),
        ]),
      ),
    });
    await Plain.save(
      project,
      { name: 'Website', milestones: [{ id: M2, _remove: true }, { title: 'New' }] },
      { adapter },
    );
    expect(events).toEqual([
      'afterCreate Milestone',
      'afterUpdate Project',
      'afterDelete Task',
      'afterDelete Milestone',
    ]);
    await expect(
      Plain.save(project, { name: 'Broken', pets: [{ dog: { tricks: -1 } }] }, { adapter }),
    ).rejects.toThrow();
    expect([project.note, ...(await column('select note from project where id = 1'))]).toEqual([
      'Now Website',
      'Now Website',
    ]);
    em.getEventManager().getSubscribers().clear();
  });

  test('follows the request context of a global EntityManager', async () => {
    const adapter = mikroOrmAdapter(store.orm.em);
    await RequestContext.create(store.orm.em, async () => {
      await Plain.save(await store.orm.em.findOneOrFail(Project, 1), { owner: '2' }, { adapter });
    });
    expect(await column('select owner_id from project where id = 1')).toEqual([2]);
  });
});
