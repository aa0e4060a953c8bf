import fc from 'fast-check';
import { PatchError } from 'graphql-patch';
import { expect, test } from 'vitest';
import { M1, M2, trackerPatches } from '../tracker.js';
import { gone } from './boards.js';

const RUNS = 25;
const TABLES = ['"_CardToTag"', '"_BoardToTag"', 'card', 'lane', 'tag', 'task'];
const WHOLE_BOARD = ['owner', 'tags'].concat(
  ['', '.subcards', '.subcards.subcards'].flatMap((level) =>
    ['topic', 'tags', 'subcards'].map((property) => `lanes.cards${level}.${property}`),
  ),
);
const WHOLE_PROJECT = ['', '.subtasks', '.subtasks.subtasks'].flatMap((level) =>
  ['assignee', 'subtasks'].map((property) => `milestones.tasks${level}.${property}`),
);

const nodes = (depth) =>
  fc.array(
    fc.record({
      position: fc.nat(3),
      fate: fc.constantFrom('skip', 'skip', 'name', 'edit', 'edit', 'link', 'remove', 'move'),
      gainsChild: fc.boolean(),
      children: depth > 0 ? nodes(depth - 1) : fc.constant([]),
    }),
    { maxLength: 3 },
  );
const tagIds = fc.subarray(['1', '2', '3']);
const cases = fc.record({
  lists: fc.tuple(nodes(2), nodes(2)),
  linked: tagIds,
  added: tagIds,
  removed: tagIds,
});

/** Two trees as rows, and the items that do to each node what its `fate` says. What moves goes to the other tree's top. */
function unfold(lists, { list, link, canMove }) {
  const stored = [];
  const arriving = [[], []];
  const itemsOf = (children, top, parent) =>
    children.flatMap(({ position, fate, gainsChild, children }, index) => {
      const id = String(10 + stored.length);
      stored.push({ id, top, parent, position: position + 4 * ((index + 1) % 3) });
      const count = arriving[1 - top].length;
      const below = itemsOf(children, top, id).concat(gainsChild ? { title: `Below ${id}` } : []);
      if (fate === 'move' && canMove) arriving[1 - top].push({ id, [list]: below });
      else if (['skip', 'remove', 'move'].includes(fate)) arriving[1 - top].length = count;
      if (fate === 'skip') return [];
      if (fate === 'remove' || fate === 'move') return gone(id);
      return { id, [list]: below, ...{ edit: { title: `Edited ${id}` }, link }[fate] };
    });
  const items = lists.map((children, top) => itemsOf(children, top, null));
  return { stored, items: items.map((each, top) => [...each, ...arriving[top]]) };
}

const insert = (table, values) =>
  values.length > 0 ? [`insert into ${table} values (${values.join('), (')})`] : [];

function boardCase({ lists, linked, added, removed }) {
  const link = { topicName: 'new', addTagNames: ['idea', 'newer'] };
  const { stored, items } = unfold(lists, { list: 'subcards', link, canMove: true });
  return {
    statements: [
      "insert into tag values (1, 'bug'), (2, 'idea'), (3, 'chore')",
      "insert into lane values (1, 1, 1, 'Doing'), (2, 1, 0, 'Todo')",
      ...insert(
        '"_BoardToTag"',
        linked.map((id) => `1, ${id}`),
      ),
      ...insert(
        'card',
        stored.map(
          ({ id, top, parent, position }) =>
            `${id}, ${parent ? null : top + 1}, ${parent}, ${position}, 'Card ${id}', 's${id}', 1`,
        ),
      ),
    ],
    input: {
      addTagIds: added,
      removeTagIds: removed.filter((id) => !added.includes(id)),
      lanes: items.map((cards, top) => ({ id: String(top + 1), cards })),
    },
  };
}

function projectCase({ lists }) {
  const { stored, items } = unfold(lists, { list: 'subtasks', link: { assignee: '2' }, canMove: false });
  const milestones = [M1, M2];
  return {
    statements: insert(
      'task',
      stored.map(
        ({ id, top, parent }) =>
          `${id}, ${parent ? null : `'${milestones[top]}'`}, ${parent}, 'Task ${id}', false, 1`,
      ),
    ),
    input: { milestones: items.map((tasks, top) => ({ id: milestones[top], tasks })) },
  };
}

export function updateAsSave({ store, patches, rows }) {
  // New rows get other keys each time, so rows are told by their names.
  const QUERIES = [
    `select c.title, c.position, c.secret, c.lane_id, p.title as parent, name
      from card c left join card p on p.id = c.parent_id left join tag on tag.id = c.topic_id`,
    'select title, name from "_CardToTag" join card on card.id = "A" join tag on tag.id = "B"',
    'select * from "_BoardToTag"',
    'select name from tag',
    'select t.title, t.milestone_id, t.assignee_id, p.title as parent from task t left join task p on p.id = t.parent_id',
  ];

  async function after(statements, run) {
    for (const statement of [...TABLES.map((table) => `delete from ${table}`), ...statements])
      await store.sql(statement);
    const issues = await run(store.request()).then(
      () => undefined,
      (error) => (error instanceof PatchError ? error.issues : Promise.reject(error)),
    );
    const state = [];
    for (const query of QUERIES) state.push((await rows(query)).sort());
    return { issues, state };
  }

  test.each([
    ['boards', boardCase, patches.Edit, (request) => request.loadBoard(1, WHOLE_BOARD)],
    [
      'projects',
      projectCase,
      trackerPatches(store.petConfig).Plain,
      (request) => request.load(1, WHOLE_PROJECT),
    ],
  ])(
    'on random %s and patches, leaves the database as loading all and save does',
    async (_, toCase, patch, load) => {
      let refused = 0;
      const law = fc.asyncProperty(cases.map(toCase), async ({ statements, input }) => {
        const saved = await after(statements, async (request) =>
          patch.save(await load(request), input, { adapter: request.adapter }),
        );
        expect(
          await after(statements, ({ adapter }) => patch.update({ id: '1' }, input, { adapter })),
        ).toEqual(saved);
        if (saved.issues) refused++;
      });
      await fc.assert(law, { seed: 20261220, numRuns: RUNS, endOnFailure: true });
      expect(refused).toBeLessThan(RUNS / 4);
    },
  );
}
