import { expect, test } from 'vitest';
import { M1, M2 } from '../tracker.js';

export function columns({ request, newRequest, rows, json, writes, view, save, refusal }) {
  test('writes only the columns that changed', async () => {
    await save({ name: 'Site', note: null, status: undefined });
    expect(writes()).toEqual([expect.stringMatching(/note/)]);
    expect(writes()[0].split(/ returning /i)[0]).not.toMatch(/name|status|settings|budget|owner/);
  });

  test('merges into embedded and JSON columns, and clears them', async () => {
    await save({ budget: { cents: 250 }, settings: { a: null, b: { d: [1] }, set: 'text' } });
    expect(await json('settings')).toEqual({ b: { c: 2, d: [1] }, set: 'text' });
    newRequest();
    expect(view(await request().load(1, [])).budget).toEqual({ cents: 250, currency: 'EUR' });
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
}
