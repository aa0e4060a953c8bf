import { expect, onTestFinished } from 'vitest';
import { issuesOfAsync } from '../../support/refusals.js';
import { boardPatches } from '../tracker.js';

export const gone = (id) => ({ id: String(id), _remove: true });
export const named = (...ids) => ids.map((id) => ({ id: String(id) }));

/** A Standard Schema. */
export const rule = (holds) => ({
  '~standard': {
    validate: async (value) => ((await holds(value)) ? {} : { issues: [{ message: 'Against the rule.' }] }),
  },
});

/** Lets nobody pass until `count` have come. Later ones pass at once. */
export function meeting(count) {
  let [waiting, open] = [count, () => {}];
  const opened = new Promise((resolve) => {
    open = resolve;
  });
  return () => {
    if (--waiting === 0) open();
    return opened;
  };
}

/** The means to patch board 1, by 'save' or by 'update', and to look at the result. */
export function boards(given, method) {
  const { store, request, rows, dump, expectNothingPending } = given;
  const patches = boardPatches();

  /** Loads now, if the method needs that, and gives the call that stores the input. */
  async function prepare(
    input,
    { patch = patches.Edit, by = request(), id = 1, relations, ...options } = {},
  ) {
    const all = { adapter: by.adapter, ...options };
    if (method === 'update') return () => patch.update({ id: String(id) }, input, all);
    const board = await by.loadBoard(id, relations ?? patch.relations(input));
    return () => patch.save(board, input, all).then(() => board);
  }

  async function send(input, options?) {
    const board = await (await prepare(input, options))();
    await expectNothingPending();
    return board;
  }

  async function refusal(input, options?) {
    const before = await dump();
    const issues = await issuesOfAsync((await prepare(input, options))());
    await expectNothingPending();
    expect(await dump()).toEqual(before);
    return issues;
  }

  /** A relation of an entity; `undefined` if it is not loaded. */
  function held(entity, property) {
    const { adapter } = request();
    return adapter.read ? adapter.read(entity, property) : entity[property];
  }

  /** The stored lanes in their order, as `Todo: A(A1) B`. */
  async function layout() {
    const cards = await store.sql('select * from card order by position');
    const list = (column, id) =>
      cards
        .filter((card) => card[column] === id)
        .map((card) => `${card.title}(${list('parent_id', card.id)})`.replace('()', ''))
        .join(' ');
    const lanes = await store.sql('select * from lane where board_id = 1 order by position');
    return lanes.map(({ id, title }) => `${title}: ${list('lane_id', id)}`.trim());
  }

  /** Starts to note which cards the database updates, even to the values that they have. */
  async function watchCards() {
    if (store.dialect === 'postgres') {
      const versions = () => rows('select id, xmin::text from card order by id');
      const before = await versions();
      return async () =>
        (await versions()).flatMap((row) => (before.includes(row) ? [] : Number.parseInt(row, 10)));
    }
    await store.sql('create table written (id integer)');
    onTestFinished(async () => {
      for (const each of ['trigger note_written', 'table written']) await store.sql(`drop ${each}`);
    });
    await store.sql(
      'create trigger note_written after update on card for each row begin insert into written values (new.id); end',
    );
    return async () => (await rows('select distinct id from written order by id')).map(Number);
  }

  const tags = (table = 'Board', id = 1) =>
    rows(`select name from tag join "_${table}ToTag" on "B" = id where "A" = ${id} order by name`);

  return { ...given, method, patches, prepare, send, refusal, held, layout, watchCards, tags };
}
