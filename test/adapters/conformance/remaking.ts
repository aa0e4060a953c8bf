import { expect, test } from 'vitest';
import { M1, M2 } from '../tracker.js';
import { gone } from './boards.js';

export function remaking({ request, rows, save, refusal }) {
  const relations = ['milestones.tasks.subtasks', 'milestones.tasks.assignee'];
  const remake = (id, title) => ({
    milestones: [
      { id: M1, tasks: [gone(id)] },
      { id: M2, tasks: [{ id, title, done: false }] },
    ],
  });

  test('are stored where the input carries all of the row', async () => {
    await save(remake('2', 'Build'), { relations });
    expect(await rows('select milestone_id, title from task where id = 2')).toEqual([`${M2} Build`]);
  });

  test('are refused where its children would be lost', async () => {
    expect(await refusal(remake('1', 'Design'), { load: () => request().load(1, relations) })).toEqual([
      'DUPLICATE_KEY milestones.1.tasks.0.id',
    ]);
  });
}
