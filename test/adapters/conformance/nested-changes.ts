import { expect, test } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { M1, M2 } from '../tracker.js';
import { EVERYTHING } from './fixture.js';

export function nestedChanges({ patches, request, newRequest, rows, view, save, expectNothingPending }) {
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
    expect(await rows("select id from task where title = 'Cake'")).toEqual([launch.tasks[0].subtasks[0].id]);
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
    await patches.Plain.save(project, input, { adapter: request().adapter });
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

  test("lets a new child take the unique value of a row below a removed one, or in another parent's list", async () => {
    await save({
      milestones: [
        { title: 'New', tasks: [{ title: 'Ship' }, { title: 'Build' }] },
        { id: M1, tasks: [{ id: '2', _remove: true }] },
        { id: M2, _remove: true },
      ],
    });
    expect(
      await rows(
        "select t.title from task t join milestone m on m.id = milestone_id where m.title = 'New' order by 1",
      ),
    ).toEqual(['Build', 'Ship']);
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
    const project = await patches.Versioned.saveNew(input, { adapter: request().adapter });
    await expectNothingPending();
    expect(view(project)).toMatchObject({
      ...input,
      version: 1,
      status: 'active',
      note: null,
      milestones: [{ tasks: [{ done: false }] }],
    });
    newRequest();
    expect(view(await request().load(project.id, EVERYTHING))).toMatchObject({
      ...input,
      id: String(project.id),
      version: 1,
      status: 'active',
    });
    expect(
      await issuesOfAsync(patches.Plain.saveNew({ id: '2', name: 'Mine' }, { adapter: request().adapter })),
    ).toEqual(['DUPLICATE_KEY id']);
  });
}
