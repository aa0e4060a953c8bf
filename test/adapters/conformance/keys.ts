import { expect, test } from 'vitest';
import { M1, M3, M4 } from '../tracker.js';

export function keys({ rows, save, refusal }) {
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
    [{ milestones: [{ id: M1, tasks: [{ id: '5', title: 'Moved' }] }] }, 'NOT_FOUND milestones.0.tasks.0.id'],
    [{ tickets: [{ id: '5000000002', title: 'Mine' }] }, 'NOT_FOUND tickets.0.id'],
    [{ prices: [{ region: 'eu', sku: '2', cents: 0 }] }, 'NOT_FOUND prices.0'],
    [{ seats: [{ projectId: '2', code: 'C' }] }, 'NOT_FOUND seats.0'],
    [{ pets: [{ cat: { id: '3' } }] }, 'NOT_FOUND pets.0.cat.id'],
    [{ charter: { id: '2', version: 1, text: 'Mine' } }, 'KEY_MISMATCH charter.id'],
    [{ tickets: [{ id: 'five', title: 'Bad' }] }, 'INVALID_VALUE tickets.0.id'],
  ])("refuses another parent's key, UPSERT or not, and changes no row: %j", async (input, issue) => {
    expect(await refusal({ name: 'Changed', ...input })).toEqual([issue]);
  });
}
