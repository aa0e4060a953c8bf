import { expect, test } from 'vitest';
import { M1 } from '../tracker.js';
import { failure } from './fixture.js';

export function links({ store, patches, rows, writes, view, save, refusal }) {
  test('sets a to-one link and a many-to-many set, and never edits or deletes what is linked', async () => {
    const project = await save({ owner: '2', labels: ['2', '3'] });
    expect(await rows('select "B", "A" from "_LabelToProject" order by 1, 2')).toEqual(['1 2', '1 3', '2 1']);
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
    expect(await rows('select "A" from "_LabelToProject" where "B" = 1 order by 1')).toEqual(['1', '2', '3']);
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
}
