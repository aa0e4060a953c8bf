import { join } from 'node:path';
import { NotLoadedFieldError } from 'graphql-patch';
import { afterAll, beforeEach, describe, expect, test } from 'vitest';
import { filesOf } from '../support/docs.js';
import { folder } from '../support/processes.js';
import { issuesOfAsync } from '../support/refusals.js';
import { M1, M2, M3, M4, trackerPatches, trackerSql } from './tracker.js';

const CHECK_FAILED = /check constraint|constraint `pet.tricks` failed/i;

/**
 * What every adapter must do. A store has:
 * - `dialect`, `sql(text)` for the test's own statements, `log` with the ORM's, `recipe` and `close()`;
 * - `request()`, which gives `{ client, adapter, load(id, relations), loadFiltered(id), flush(), transaction(run) }`.
 */
export function conformance(store) {
  const patches = trackerPatches(store.petConfig);
  const { tables, statements } = trackerSql(store.dialect);
  const EVERYTHING = [
    'owner',
    'labels',
    'charter',
    'cover',
    'milestones.tasks.subtasks',
    'tickets',
    'prices',
    'seats',
    'pets',
  ];
  let request;

  const rows = async (query) =>
    (await store.sql(query)).map((row) =>
      Object.values(row)
        .map((value) => (typeof value === 'object' && value ? JSON.stringify(value) : String(value)))
        .join(' '),
    );
  const dump = async () => {
    const all = {};
    for (const table of tables) all[table] = (await rows(`select * from "${table}"`)).sort();
    return all;
  };
  const json = async (column) => JSON.parse((await rows(`select ${column} from project where id = 1`))[0]);
  const writes = () => store.log.filter((statement) => /^(insert|update|delete)/i.test(statement));
  const view = (project) => patches.Versioned.toInput(project, { adapter: request.adapter });

  /** Saves as a resolver would, after `meanwhile`. Checks that nothing is left to flush. */
  async function save(
    input,
    { patch = patches.Plain, meanwhile = [], relations = patch.relations(input) } = {},
  ) {
    const project = await request.load(1, relations);
    for (const statement of meanwhile) await store.sql(statement);
    store.log.length = 0;
    await patch.save(project, input, { adapter: request.adapter });
    const sent = [...store.log];
    await expectNothingPending();
    store.log.splice(0, store.log.length, ...sent);
    return project;
  }

  async function expectNothingPending() {
    store.log.length = 0;
    await request.flush();
    expect(writes()).toEqual([]);
  }

  /** The issues of a refused save, which must leave the database and the entity as they were. */
  async function refusal(
    input,
    {
      patch = patches.Plain,
      meanwhile = [],
      load = () => request.load(1, EVERYTHING),
      outcome = issuesOfAsync,
    } = {},
  ) {
    const project = await load();
    for (const statement of meanwhile) await store.sql(statement);
    const before = [await dump(), structuredClone(view(project))];
    const result = await outcome(patch.save(project, input, { adapter: request.adapter }));
    await expectNothingPending();
    expect([await dump(), view(project)]).toEqual(before);
    return result;
  }
  const failure = (promise) =>
    promise.then(
      () => 'saved',
      (error) => error,
    );

  beforeEach(async () => {
    for (const statement of statements) await store.sql(statement);
    request = store.request();
  });
  afterAll(() => store.close());

  describe('nested changes', () => {
    test('creates, updates and removes at three levels and down a tree, in one patch', async () => {
      const project = await save({
        name: 'Website',
        milestones: [
          {
            id: M1,
            title: 'First',
            tasks: [
              {
                id: '1',
                subtasks: [
                  { id: '3', title: 'Type', subtasks: [{ title: 'Mono' }] },
                  { id: '4', _remove: true },
                ],
              },
              { id: '2', _remove: true },
              { title: 'Test', assignee: '2' },
            ],
          },
          { id: M2, _remove: true },
          { title: 'Launch', tasks: [{ title: 'Party', subtasks: [{ title: 'Cake' }] }] },
        ],
      });
      expect(await rows('select name from project order by id')).toEqual(['Website', 'Other']);
      expect(await rows('select project_id, title from milestone order by title')).toEqual([
        '1 First',
        '1 Launch',
        '2 Theirs',
      ]);
      const tasks =
        'select t.title, coalesce(m.title, p.title) as under, t.assignee_id from task t left join milestone m on m.id = t.milestone_id left join task p on p.id = t.parent_id order by 1';
      expect(await rows(tasks)).toEqual([
        'Cake Party null',
        'Design First null',
        'Mono Type null',
        'Party Launch null',
        'Serif Type null',
        'Test First 2',
        'Theirs Theirs null',
        'Type Design null',
      ]);

      const launch = view(project).milestones.at(-1);
      expect(await rows("select id from milestone where title = 'Launch'")).toEqual([launch.id]);
      expect(await rows("select id from task where title = 'Cake'")).toEqual([
        launch.tasks[0].subtasks[0].id,
      ]);
      expect(view(project).milestones.map(({ title }) => title)).toEqual(['First', 'Launch']);
    });

    test('saves the same entity twice, editing and removing what the first save made', async () => {
      const project = await save({
        milestones: [{ title: 'Launch', tasks: [{ title: 'Party' }, { title: 'Cake' }] }],
      });
      const { id, tasks } = view(project).milestones.at(-1);
      const input = {
        milestones: [
          {
            id,
            title: 'Live',
            tasks: [
              { id: tasks[0].id, _remove: true },
              { id: tasks[1].id, title: 'Pie' },
            ],
          },
        ],
      };
      await patches.Plain.save(project, input, { adapter: request.adapter });
      await expectNothingPending();
      expect(
        await rows(
          `select m.title, t.title as task from task t join milestone m on m.id = t.milestone_id where m.id = '${id}'`,
        ),
      ).toEqual(['Live Pie']);
    });

    test('lets a new child take a unique value that another gives up', async () => {
      await save({
        milestones: [
          {
            id: M1,
            tasks: [
              { title: 'Design' },
              { title: 'Build' },
              { id: '1', title: 'Draw' },
              { id: '2', _remove: true },
            ],
          },
        ],
      });
      expect(await rows(`select title from task where milestone_id = '${M1}' order by 1`)).toEqual([
        'Build',
        'Design',
        'Draw',
      ]);
    });

    test('edits, removes and creates a one-to-one child, whichever side has the key', async () => {
      await save({ cover: { url: 'b.png' }, charter: { version: 1, text: 'Be bold' } });
      expect([
        await rows('select url from cover'),
        await rows('select version, text from charter where id = 1'),
      ]).toEqual([['b.png'], ['2 Be bold']]);
      await save({ cover: null, charter: null });
      expect([await rows('select id from cover'), await rows('select id from charter')]).toEqual([[], ['2']]);
      const project = await save({ cover: { url: 'c.png' }, charter: { text: 'Anew' } });
      expect(
        await rows(
          'select c.url, h.text, h.version from project p join cover c on c.project_id = p.id join charter h on h.id = p.charter_id',
        ),
      ).toEqual(['c.png Anew 1']);
      expect(view(project)).toMatchObject({
        cover: { id: expect.any(String), url: 'c.png' },
        charter: { id: expect.any(String), version: 1 },
      });
    });

    test('stores the members of a union in one table, and detaches where the mapping says so', async () => {
      const project = await save({
        pets: [
          { dog: { id: '1', tricks: 3 } },
          { cat: { id: '2', _remove: true } },
          { cat: { lives: 7 } },
          { dog: { tricks: 1 } },
        ],
      });
      expect(await rows('select project_id, kind, tricks, lives from pet order by id')).toEqual([
        '1 Dog 3 null',
        'null Cat null 9',
        '2 Dog 0 null',
        '1 Cat null 7',
        '1 Dog 1 null',
      ]);
      expect(view(project).pets.map((pet) => Object.keys(pet)[0])).toEqual(['dog', 'cat', 'dog']);
    });

    test('under REPLACE, removes what is not mentioned', async () => {
      await save({ tickets: [] }, { patch: patches.Reordering });
      expect(await rows('select title from ticket')).toEqual(['Theirs']);
    });

    test('saveNew inserts a whole graph, with defaults, links and generated keys', async () => {
      const input = {
        name: 'App',
        owner: '2',
        labels: ['3'],
        budget: { cents: 5, currency: 'NOK' },
        charter: { text: 'Go' },
        milestones: [{ title: 'One', tasks: [{ title: 'Start' }] }],
      };
      const project = await patches.Versioned.saveNew(input, { adapter: request.adapter });
      await expectNothingPending();
      expect(view(project)).toMatchObject({
        ...input,
        version: 1,
        status: 'active',
        note: null,
        milestones: [{ tasks: [{ done: false }] }],
      });
      request = store.request();
      expect(view(await request.load(project.id, EVERYTHING))).toMatchObject({
        ...input,
        id: String(project.id),
        version: 1,
        status: 'active',
      });
      expect(
        await issuesOfAsync(patches.Plain.saveNew({ id: '2', name: 'Mine' }, { adapter: request.adapter })),
      ).toEqual(['DUPLICATE_KEY id']);
    });
  });

  test('the recipe in the docs works', async () => {
    const cwd = folder(filesOf('docs/databases.md'));
    const { updateProject } = await import(join(cwd, store.recipe));
    await updateProject(request.client, patches.Plain, {
      id: '1',
      owner: '2',
      labels: ['3'],
      milestones: [{ id: M2, _remove: true }],
    });
    expect(
      await rows('select owner_id, title from project p join milestone on project_id = p.id where p.id = 1'),
    ).toEqual(['2 Alpha']);
  });

  describe('links', () => {
    test('sets a to-one link and a many-to-many set, and never edits or deletes what is linked', async () => {
      const project = await save({ owner: '2', labels: ['2', '3'] });
      expect(await rows('select "B", "A" from "_LabelToProject" order by 1, 2')).toEqual([
        '1 2',
        '1 3',
        '2 1',
      ]);
      expect(await rows('select owner_id from project where id = 1')).toEqual(['2']);
      expect(view(project)).toMatchObject({ owner: '2', labels: ['2', '3'] });
      expect(
        writes().filter((statement) => /^\w+ (into |from )?\S*\b(label|person)\b/i.test(statement)),
      ).toEqual([]);
      await save({ owner: null, labels: [] });
      expect([
        await rows('select owner_id from project where id = 1'),
        await rows('select "B" from "_LabelToProject"'),
      ]).toEqual([['null'], ['2']]);
    });

    test('sets and clears a to-one link that is not loaded', async () => {
      await save({ owner: null }, { relations: [] });
      expect(await rows('select owner_id from project where id = 1')).toEqual(['null']);
    });

    test('loads each linked type in one statement', async () => {
      await save({
        owner: '2',
        milestones: [
          {
            id: M1,
            tasks: [
              { id: '1', assignee: '1' },
              { id: '2', assignee: '2' },
            ],
          },
        ],
      });
      expect(store.log.filter((statement) => /^select .* from \S*person/i.test(statement))).toHaveLength(1);
      expect(await rows('select assignee_id from task where id < 3 order by id')).toEqual(['1', '2']);
    });

    test('refuses IDs that no row has, or could have', async () => {
      expect(
        await refusal({
          owner: '9',
          labels: ['1', 'red', '01', '99999999999999999999', '4294967296', "1' or '1'='1"],
        }),
      ).toEqual(['NOT_FOUND owner', ...[1, 2, 3, 4, 5].map((index) => `NOT_FOUND labels.${index}`)]);
    });

    test('tolerates a link that another writer has just made', async () => {
      await save({ labels: ['1', '2', '3'] }, { meanwhile: ['insert into "_LabelToProject" values (3, 1)'] });
      expect(await rows('select "A" from "_LabelToProject" where "B" = 1 order by 1')).toEqual([
        '1',
        '2',
        '3',
      ]);
    });

    test('refuses a link that would take a row from its parent', async () => {
      const error = await refusal(
        { tickets: ['5000000001', '5000000002'] },
        { patch: patches.LinkTickets, outcome: failure },
      );
      expect(String(error)).toMatch(
        /^TypeError: "Project.tickets" is a LINK, but its foreign key is on the linked rows/,
      );
    });

    test('edits children through a join table, and only unlinks a removed one', async () => {
      await save(
        { labels: [{ id: '2', name: 'lime' }, { id: '1', _remove: true }, { name: 'pink' }] },
        { patch: patches.OwnLabels },
      );
      expect(
        await rows('select name, "B" from label left join "_LabelToProject" on "A" = id order by id'),
      ).toEqual(['red 2', 'lime 1', 'blue null', 'pink 1']);
    });
  });

  describe('columns', () => {
    test('writes only the columns that changed', async () => {
      await save({ name: 'Site', note: null, status: undefined });
      expect(writes()).toEqual([expect.stringMatching(/note/)]);
      expect(writes()[0]).not.toMatch(/name|status|settings|budget|owner/);
    });

    test('merges into embedded and JSON columns, and clears them', async () => {
      await save({ budget: { cents: 250 }, settings: { a: null, b: { d: [1] }, set: 'text' } });
      expect(await json('settings')).toEqual({ b: { c: 2, d: [1] }, set: 'text' });
      request = store.request();
      expect(view(await request.load(1, [])).budget).toEqual({ cents: 250, currency: 'EUR' });
      await save({ budget: null, settings: null });
      expect(
        await rows(
          'select id from project where settings is null and (budget_json is null or (budget_cents is null and budget_currency is null)) order by 1',
        ),
      ).toEqual(['1', '2']);
    });

    test('edits keyed items that live inside a JSON column', async () => {
      await save({ checklist: [{ id: 'c1', text: 'Do' }] }, { relations: [] });
      expect(await json('checklist')).toEqual([{ id: 'c1', text: 'Do' }]);
      await save({ checklist: [{ id: 'c2', text: 'Rest' }] }, { relations: [] });
      expect(await json('checklist')).toEqual([
        { id: 'c1', text: 'Do' },
        { id: 'c2', text: 'Rest' },
      ]);
    });

    test('refuses a write to a computed getter, and to the column that ties a child to its parent', async () => {
      const input = {
        slug: 'x',
        milestones: [
          { id: M1, projectId: '2' },
          { id: M2, projectId: '1' },
          { title: 'New', projectId: '2' },
        ],
      };
      expect(await refusal(input)).toEqual([
        'NOT_ALLOWED slug',
        'NOT_ALLOWED milestones.0.projectId',
        'NOT_ALLOWED milestones.2.projectId',
      ]);
    });
  });

  describe('keys', () => {
    test('finds and upserts by number, UUID, bigint and composite keys that are sent as strings', async () => {
      const project = await save({
        milestones: [{ id: M4, title: 'Chosen', tasks: [{ id: '50', title: 'Fifty' }] }],
        tickets: [
          { id: '5000000001', title: 'Fixed' },
          { id: '5000000003', title: 'New' },
        ],
        prices: [
          { region: 'us', sku: '1', cents: 1 },
          { region: 'eu', sku: '1', _remove: true },
          { region: 'us', sku: '2', cents: 2 },
        ],
        seats: [
          { projectId: '1', code: 'A', holder: 'Bo' },
          { projectId: '1', code: 'B' },
        ],
      });
      expect(await rows(`select id from task where milestone_id = '${M4}'`)).toEqual(['50']);
      expect([...project.milestones].at(-1).tasks[0].id).toBe(50);
      expect(await rows('select * from ticket order by id')).toEqual([
        '5000000001 1 Fixed',
        '5000000002 2 Theirs',
        '5000000003 1 New',
      ]);
      expect(await rows('select * from price order by 1, 2')).toEqual(['eu 2 2 300', 'us 1 1 1', 'us 2 1 2']);
      expect(await rows('select * from seat order by 1, 2')).toEqual([
        '1 A Bo',
        '1 B null',
        '2 A Theirs',
        '2 B Theirs',
      ]);
    });

    test.each([
      [{ milestones: [{ id: M3, _remove: true }] }, 'NOT_FOUND milestones.0.id'],
      [{ milestones: [{ id: M3, title: 'Mine' }] }, 'NOT_FOUND milestones.0.id'],
      [
        { milestones: [{ id: M1, tasks: [{ id: '5', title: 'Moved' }] }] },
        'NOT_FOUND milestones.0.tasks.0.id',
      ],
      [{ tickets: [{ id: '5000000002', title: 'Mine' }] }, 'NOT_FOUND tickets.0.id'],
      [{ prices: [{ region: 'eu', sku: '2', cents: 0 }] }, 'NOT_FOUND prices.0'],
      [{ seats: [{ projectId: '2', code: 'C' }] }, 'NOT_FOUND seats.0'],
      [{ pets: [{ cat: { id: '3' } }] }, 'NOT_FOUND pets.0.cat.id'],
      [{ charter: { id: '2', version: 1, text: 'Mine' } }, 'KEY_MISMATCH charter.id'],
      [{ tickets: [{ id: 'five', title: 'Bad' }] }, 'INVALID_VALUE tickets.0.id'],
    ])("refuses another parent's key, UPSERT or not, and changes no row: %j", async (input, issue) => {
      expect(await refusal({ name: 'Changed', ...input })).toEqual([issue]);
    });
  });

  describe('loading', () => {
    test('throws for a relation that is not loaded', async () => {
      for (const input of [{ milestones: [] }, { labels: [] }, { charter: { version: 1, text: 'x' } }]) {
        expect(await refusal(input, { load: () => request.load(1, []), outcome: failure })).toBeInstanceOf(
          NotLoadedFieldError,
        );
      }
    });

    test('leaves alone the children that a filtered load hid', async () => {
      expect(
        await refusal({ milestones: [{ id: M2, title: 'Hidden' }] }, { load: () => request.loadFiltered(1) }),
      ).toEqual(['NOT_FOUND milestones.0.id']);
      const input = { milestones: [{ id: M1, _remove: true }, { title: 'Gamma' }] };
      await patches.Plain.save(await request.loadFiltered(1), input, { adapter: request.adapter });
      await expectNothingPending();
      expect(await rows('select title from milestone where project_id = 1 order by 1')).toEqual([
        'Beta',
        'Gamma',
      ]);
    });
  });

  describe('transactions', () => {
    const failsLast = {
      version: 1,
      name: 'Changed',
      owner: '2',
      labels: ['3'],
      budget: { cents: 1 },
      charter: null,
      cover: null,
      milestones: [
        {
          id: M1,
          tasks: [
            { id: '1', title: 'Drawn' },
            { id: '2', _remove: true },
          ],
        },
        { title: 'New', tasks: [{ title: 'Fresh', assignee: '1' }] },
      ],
      pets: [{ cat: { id: '2', _remove: true } }, { dog: { tricks: -1 } }],
    };

    test('undoes everything when a constraint fails on the last statement, and can save again', async () => {
      let last;
      const outcome = async (promise) => {
        const error = await failure(promise);
        last = writes().at(-1);
        return error;
      };
      const relations = [...EVERYTHING, 'milestones.tasks.assignee'];
      const project = await request.load(1, relations);
      expect(
        String(await refusal(failsLast, { patch: patches.Versioned, load: () => project, outcome })),
      ).toMatch(CHECK_FAILED);
      // Prisma logs only the statements that succeed, so there the last is the one before.
      expect(last).toMatch(/^(insert into|update) \S*pet/i);

      await patches.Versioned.save(project, { ...failsLast, pets: [] }, { adapter: request.adapter });
      await expectNothingPending();
      expect(await rows('select version, name, owner_id from project where id = 1')).toEqual(['2 Changed 2']);
    });

    test("joins the caller's transaction, and goes when that is rolled back", async () => {
      const before = await dump();
      const work = request.transaction(async ({ load, adapter }) => {
        await patches.Plain.save(
          await load(1, ['milestones']),
          { name: 'Inside', milestones: [{ title: 'New' }] },
          { adapter },
        );
        throw new Error('Changed my mind.');
      });
      await expect(work).rejects.toThrow('Changed my mind.');
      expect(await dump()).toEqual(before);
    });

    test("leaves nothing of a failed patch in a caller's transaction that goes on", async () => {
      await request.transaction(async ({ load, adapter }) => {
        const project = await load(1, EVERYTHING);
        await expect(patches.Versioned.save(project, failsLast, { adapter })).rejects.toThrow(CHECK_FAILED);
        await patches.Versioned.save(project, { version: 1, note: 'Kept' }, { adapter });
      });
      expect(await rows('select version, name, note from project where id = 1')).toEqual(['2 Site Kept']);
      expect(await rows('select count(*) from task')).toEqual(['7']);
    });
  });

  describe('other writers', () => {
    test('keep their inserts and edits', async () => {
      const meanwhile = [
        `insert into milestone values ('${M4}', 1, 'Theirs too')`,
        "update project set note = 'Edited' where id = 1",
        'update task set done = true where id = 1',
        "update task set title = 'Built' where id = 2",
      ];
      await save(
        {
          name: 'Website',
          milestones: [
            { id: M1, tasks: [{ id: '1', title: 'Draw' }] },
            { id: M2, _remove: true },
          ],
        },
        { meanwhile },
      );
      expect(await rows('select name, note from project where id = 1')).toEqual(['Website Edited']);
      expect(await rows('select title from milestone where project_id = 1 order by 1')).toEqual([
        'Alpha',
        'Theirs too',
      ]);
      expect([
        await rows('select title from task where done'),
        await rows('select title from task where id = 2'),
      ]).toEqual([['Draw'], ['Built']]);
    });

    const moveMilestone = `update milestone set project_id = 2 where id = '${M1}'`;
    test.each([
      [{ milestones: [{ id: M1, title: 'Mine' }] }, moveMilestone, 'milestones.0.id'],
      [{ milestones: [{ id: M1, _remove: true }] }, moveMilestone, 'milestones.0.id'],
      [{ milestones: [{ id: M1, tasks: [{ id: '1', title: 'Mine' }] }] }, moveMilestone, 'milestones.0.id'],
      [{ pets: [{ dog: { id: '1', _remove: true } }] }, 'update pet set project_id = 2', 'pets.0.dog.id'],
      [
        { charter: { version: 1, text: 'Mine' } },
        'update project set charter_id = null where id = 1',
        'charter.id',
      ],
    ])('keep a child that they moved to another parent: %j', async (input, statement, path) => {
      expect(await refusal(input, { meanwhile: [statement] })).toEqual([`NOT_FOUND ${path}`]);
    });

    test('raises the version by one, also when only a child changed', async () => {
      expect((await save({ version: 1, name: 'Website' }, { patch: patches.Versioned })).version).toBe(2);
      expect(
        (await save({ version: 2, milestones: [{ id: M1, title: 'First' }] }, { patch: patches.Versioned }))
          .version,
      ).toBe(3);
      expect(await rows('select version from project order by id')).toEqual(['3', '1']);
      await save({ charter: { version: 1, text: 'Be bold' } });
      expect(await rows('select version from charter order by id')).toEqual(['2', '1']);
    });

    test.each([{ name: 'Website' }, { milestones: [{ id: M1, title: 'First' }] }, { labels: [] }])(
      'make a stale version a conflict: %j',
      async (input) => {
        const meanwhile = ['update project set version = 2'];
        expect(await refusal({ version: 1, ...input }, { patch: patches.Versioned, meanwhile })).toEqual([
          'VERSION_CONFLICT version',
        ]);
      },
    );

    test.each([{ version: 1, text: 'Mine' }, null])(
      "make a child's stale version a conflict: %j",
      async (charter) => {
        expect(await refusal({ charter }, { meanwhile: ['update charter set version = 2'] })).toEqual([
          'VERSION_CONFLICT charter.version',
        ]);
      },
    );
  });

  describe('statements', () => {
    test('are none for a patch that changes nothing', async () => {
      await save(
        { version: 1, name: 'Site', milestones: [{ id: M1, title: 'Alpha' }] },
        { patch: patches.Versioned },
      );
      expect(store.log).toEqual([]);
    });

    test('grow with the changes, not with the loaded graph', async () => {
      const input = (title, id) => ({
        milestones: [
          { id: M1, tasks: [{ id: '1', title }, { title: `New ${title}` }, { id, _remove: true }] },
        ],
      });
      await save(input('Small', '2'), { relations: EVERYTHING });
      const few = store.log.length;
      await store.sql(
        `insert into task (id, milestone_id, title) values ${Array.from({ length: 300 }, (_, n) => `(${1000 + n}, '${M1}', 'Task ${n}')`)}`,
      );
      request = store.request();
      await save(input('Large', '1000'), { relations: EVERYTHING });
      expect(store.log).toHaveLength(few);
      expect(few).toBeLessThan(12);
    });
  });
}
