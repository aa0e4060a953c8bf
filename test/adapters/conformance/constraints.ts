import { PatchError } from 'graphql-patch';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { M1, M2 } from '../tracker.js';
import { CHECK_FAILED, EVERYTHING, failure } from './fixture.js';

const tasks = (...items) => ({ milestones: [{ id: M1, tasks: items }] });

/** The field, or where the database or the ORM keeps the value to itself, the list that holds it. */
const fieldOrList = (code, list, field) => [
  expect.toBeOneOf([`${code} ${list}.${field}`, `${code} ${list}`]),
];

export function constraints({ store, patches, request, newRequest, rows, dump, refusal }) {
  const isSqlite = store.dialect === 'sqlite';
  const prefix = store.dialect === 'mariadb' ? '(100)' : '';
  const uniqueName = `create unique index project_name_key on project (name${prefix})`;
  const retype = (table, column, type) =>
    `alter table ${table} ${store.dialect === 'mariadb' ? `modify ${column}` : `alter ${column} type`} ${type}`;

  /** Makes a row of a table that no ORM maps refer to this one. */
  async function pin(table, id) {
    await store.sql(`create table pin (target integer references ${table} (id))`);
    onTestFinished(() => store.sql('drop table pin'));
    await store.sql(`insert into pin values (${id})`);
  }

  test("are the ORM's own errors by default", async () => {
    for (const input of [tasks({ title: 'Theirs' }), { pets: [{ dog: { tricks: -1 } }] }]) {
      const error = await refusal(input, { outcome: failure });
      expect(error).toBeInstanceOf(Error);
      expect(error).not.toBeInstanceOf(PatchError);
    }
  });

  describe('with constraintIssues', () => {
    beforeEach(() => newRequest({ constraintIssues: true }));

    test("name the root's field that is a duplicate, among others that changed", async () => {
      const input = { note: 'Other', name: 'Other', status: 'done', ...tasks({ id: '1', title: 'Other' }) };
      expect(await refusal(input, { meanwhile: [uniqueName] })).toEqual(['DUPLICATE_VALUE name']);
      const saving = patches.Plain.saveNew({ name: 'Other', note: 'New' }, { adapter: request().adapter });
      expect(await issuesOfAsync(saving)).toEqual(['DUPLICATE_VALUE name']);
    });

    test.each([{ title: 'Theirs' }, { id: '2', title: 'Theirs', done: true }])(
      "name a child's field that is a duplicate: %j",
      async (task) => {
        expect(await refusal({ name: 'Theirs', ...tasks({ id: '1', done: true }, task) })).toEqual([
          'DUPLICATE_VALUE milestones.0.tasks.1.title',
        ]);
      },
    );

    test('never blame the wrong one of several children', async () => {
      expect(await refusal(tasks({ title: 'A' }, { title: 'Theirs' }, { title: 'B' }))).toEqual(
        fieldOrList('DUPLICATE_VALUE', 'milestones.0.tasks', '1.title'),
      );
    });

    test('blame the second of two children that take one value', async () => {
      expect(await refusal(tasks({ title: 'A' }, { title: 'B' }, { title: 'A' }))).toEqual(
        fieldOrList('DUPLICATE_VALUE', 'milestones.0.tasks', '2.title'),
      );
    });

    test('name the one field of a composite key that the patch wrote, or else the object', async () => {
      await store.sql('create unique index price_project_id_cents_key on price (project_id, cents)');
      expect(await refusal({ name: 'New', prices: [{ region: 'us', sku: '1', cents: 100 }] })).toEqual([
        'DUPLICATE_VALUE prices.0.cents',
      ]);
      await store.sql(`create unique index seat_code_holder_key on seat (code, holder${prefix})`);
      expect(await refusal({ seats: [{ projectId: '1', code: 'B', holder: 'Theirs' }] })).toEqual([
        'DUPLICATE_VALUE seats.0',
      ]);
    });

    test.each([
      [{ owner: '2' }, 'person', 'owner'],
      [tasks({ title: 'New', assignee: '2' }), 'person', 'milestones.0.tasks.0.assignee'],
      [{ labels: ['1', '2', '3'] }, 'label', 'labels'],
    ])('find a link whose row is deleted after it was loaded: %j', async (input, table, path) => {
      const project = await request().load(1, EVERYTHING);
      const id = table === 'label' ? 3 : 2;
      await store.sql('update board set owner_id = null');
      const load = {
        [table === 'label' ? 'Label' : 'Person']: async (ids) => {
          const found = await request().adapter.load(table === 'label' ? 'Label' : 'Person', ids, 'id');
          await store.sql(`delete from ${table} where id = ${id}`);
          return found;
        },
      };
      const saving = patches.Plain.save(
        project,
        { note: 'New', ...input },
        { adapter: request().adapter, load },
      );
      expect(await issuesOfAsync(saving)).toEqual([`NOT_FOUND ${path}`]);
      expect(await rows('select note from project where id = 1')).toEqual(['Hello']);
    });

    test('name a removed child that is in use, beside a new link', async () => {
      await pin('task', 2);
      expect(
        await refusal({ owner: '2', ...tasks({ id: '1', title: 'Draw' }, { id: '2', _remove: true }) }),
      ).toEqual(['IN_USE milestones.0.tasks.1']);
    });

    test('name the removed child below which a row is in use', async () => {
      await pin('task', 5);
      expect(await refusal({ name: 'New', milestones: [{ id: M2, _remove: true }] })).toEqual([
        'IN_USE milestones.0',
      ]);
    });

    test('never blame a removed child for one that a cascade reaches', async () => {
      await pin('task', 5);
      const milestones = [
        { id: M1, tasks: [{ id: '2', _remove: true }] },
        { id: M2, _remove: true },
      ];
      expect(await refusal({ milestones })).toEqual([
        expect.toBeOneOf(['IN_USE milestones.1', 'IN_USE milestones']),
      ]);
    });

    test('name the field that fails a check', async () => {
      expect(
        await refusal({ name: 'New', pets: [{ cat: { lives: 1 } }, { dog: { id: '1', tricks: -1 } }] }),
      ).toEqual(['INVALID_VALUE pets.1.dog.tricks']);
    });

    // SQLite has no lengths or ranges.
    test.runIf(!isSqlite)('name the field that is too long or out of range', async () => {
      await store.sql(retype('project', 'note', 'varchar(10)'));
      expect(await refusal({ name: 'Short', note: 'More than ten letters' })).toEqual(['INVALID_VALUE note']);
      await store.sql(retype('price', 'cents', 'smallint'));
      expect(await refusal({ name: 'New', prices: [{ region: 'us', sku: '1', cents: 40_000 }] })).toEqual([
        'INVALID_VALUE prices.0.cents',
      ]);
    });

    test.runIf(!isSqlite)('never blame the version beside such a field', async () => {
      await store.sql(retype('project', 'note', 'varchar(10)'));
      const input = { version: 1, note: 'More than ten letters' };
      expect(await refusal(input, { patch: patches.Versioned })).toEqual(['INVALID_VALUE note']);
    });

    test.runIf(store.dialect === 'postgres')(
      'name the field with a character that no text can hold',
      async () => {
        expect(await refusal({ name: 'Good', note: 'a\0' })).toEqual(['INVALID_VALUE note']);
      },
    );

    test("keep the ORM's error as the cause, and tell the client nothing of the database", async () => {
      const error = await refusal({ pets: [{ dog: { tricks: -1 } }] }, { outcome: failure });
      expect(String(error.cause)).toMatch(CHECK_FAILED);
      expect(error.originalError).toBeUndefined();
      const issues = [
        {
          code: 'INVALID_VALUE',
          path: ['pets', 0, 'dog', 'tricks'],
          message: 'A value here is not allowed.',
        },
      ];
      expect(JSON.parse(JSON.stringify(error))).toEqual({
        message: 'pets[0].dog.tricks: A value here is not allowed.',
        extensions: { code: 'BAD_USER_INPUT', issues },
      });
    });

    test("let any other error pass, whatever the client's text says", async () => {
      const project = await request().load(1, ['tickets']);
      await store.sql('alter table ticket drop column title');
      const input = { tickets: [{ id: '7', title: ' - UNIQUE constraint failed: ticket.title' }] };
      const error = await failure(patches.Plain.save(project, input, { adapter: request().adapter }));
      expect(error).toBeInstanceOf(Error);
      expect(error).not.toBeInstanceOf(PatchError);
    });

    test("leave a caller's transaction usable", async () => {
      await store.sql(uniqueName);
      const before = await dump();
      await request().transaction(async ({ load, adapter }) => {
        const project = await load(1, EVERYTHING);
        const save = (input) => patches.Plain.save(project, input, { adapter });
        expect(await issuesOfAsync(save({ name: 'Other' }))).toEqual(['DUPLICATE_VALUE name']);
        expect(await issuesOfAsync(save({ status: 'done', ...tasks({ title: 'Theirs' }) }))).toEqual([
          'DUPLICATE_VALUE milestones.0.tasks.0.title',
        ]);
        await save({ note: 'Kept' });
      });
      expect(await rows('select name, status, note from project where id = 1')).toEqual(['Site active Kept']);
      expect((await dump()).task).toEqual(before.task);
    });
  });
}
